"""Tables of genes, with `chrom`, `start`, `end` and `gene`."""

from collections.abc import Mapping

import pandas as pd

from cghseg.data.built_in_annotation import aliases, cancer_genes


def one_interval_each(genes: pd.DataFrame) -> pd.DataFrame:
    """Of a gene that lies in several places, the longest copy; or the first, if they tie."""
    longest = (genes["end"] - genes["start"]).groupby(genes["gene"]).idxmax()
    return genes.loc[longest.sort_values()].reset_index(drop=True)


def by_folded_name(genes: pd.DataFrame) -> dict[str, str]:
    return {name.casefold(): name for name in genes["gene"].tolist()}


def find_genes(name: str, symbols: Mapping[str, str]) -> list[str]:
    """The gene with this symbol, or else those with this alias. See `by_folded_name`."""
    if (folded := name.casefold()) in symbols:
        return [symbols[folded]]
    keys = map(str.casefold, aliases().get(folded, []))
    return [symbols[key] for key in keys if key in symbols]


def known_roles(tables: Mapping[str, pd.DataFrame]) -> dict[str, str]:
    """The role of each known cancer gene among a result's genes, under that table's own names."""
    if "genes" not in tables:
        return {}
    symbols = by_folded_name(tables["genes"])
    if (known := tables.get("known_genes")) is None:
        pairs = cancer_genes()[["gene", "role"]].to_numpy()
        return {symbols[key]: role for name, role in pairs if (key := name.casefold()) in symbols}
    matches = (find_genes(name, symbols) for name in known["gene"])
    return {genes[0]: role for genes, role in zip(matches, known["role"]) if len(genes) == 1}
