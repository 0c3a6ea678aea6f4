"""The lengths, bands and genes that come with the package."""

from importlib.resources import files

import pandas as pd

from cghseg.data.builds import chromosomes_of
from cghseg.data.genome import chromosome_keys


def built_in(build: str, genome: list[str]) -> dict[str, pd.DataFrame]:
    """`chromosomes`, and `cytobands` and `genes` if the build has them, in the genome's names."""
    known = chromosomes_of(build)
    names = {key: name for name, key in chromosome_keys(genome).items() if key in known}
    rows = [(name, *known[key]) for key, name in names.items()]
    tables = {"chromosomes": pd.DataFrame(rows, columns=["chrom", "length", "short_arm"])}
    for kind in "cytobands", "genes":
        if (path := files("cghseg.data") / "annotation" / f"{build}.{kind}.tsv.gz").is_file():
            with path.open("rb") as file:
                table = pd.read_csv(
                    file, sep="\t", compression="gzip", dtype={"chrom": str}, keep_default_na=False
                )
            table = table.assign(chrom=table["chrom"].map(names)).dropna()
            tables[kind] = table.sort_values(list(table), ignore_index=True)
    return tables
