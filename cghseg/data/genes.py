"""Tables of genes, with `chrom`, `start`, `end` and `gene`."""

import pandas as pd


def one_interval_each(genes: pd.DataFrame) -> pd.DataFrame:
    """Of a gene that lies in several places, the longest copy; or the first, if they tie."""
    longest = (genes["end"] - genes["start"]).groupby(genes["gene"]).idxmax()
    return genes.loc[longest.sort_values()].reset_index(drop=True)
