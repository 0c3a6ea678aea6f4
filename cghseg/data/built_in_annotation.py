"""The lengths, bands and genes that come with the package."""

from functools import cache
from importlib.resources import files

import pandas as pd

from cghseg.data.builds import chromosomes_of
from cghseg.data.genome import chromosome_keys

FOLDER = files("cghseg.data") / "annotation"


def built_in(build: str, genome: list[str]) -> dict[str, pd.DataFrame]:
    """`chromosomes`, and `cytobands` and `genes` if the build has them, in the genome's names."""
    known = chromosomes_of(build)
    names = {key: name for name, key in chromosome_keys(genome).items() if key in known}
    rows = [(name, *known[key]) for key, name in names.items()]
    tables = {"chromosomes": pd.DataFrame(rows, columns=["chrom", "length", "short_arm"])}
    for kind in "cytobands", "genes":
        if (FOLDER / f"{build}.{kind}.tsv.gz").is_file():
            table = _read(f"{build}.{kind}")
            table = table.assign(chrom=table["chrom"].map(names)).dropna()
            tables[kind] = table.sort_values(list(table), ignore_index=True)
    return tables


def cancer_genes() -> pd.DataFrame:
    """Known human cancer genes: `gene`, `role` and `source`."""
    return _read("known_genes")


def entrez_numbers() -> dict[str, int]:
    return _read("symbols").set_index("symbol")["entrez"].to_dict()


def alias_lists() -> dict[str, str]:
    """The aliases of each human gene, joined by commas."""
    table = _read("symbols")
    return dict(zip(table["symbol"].tolist(), table["aliases"].tolist()))


@cache
def aliases() -> dict[str, list[str]]:
    """The human genes with each lower-case alias. Among several, cancer genes alone are kept."""
    table = _read("symbols")
    table = table.assign(alias=table["aliases"].str.casefold().str.split(",")).explode("alias")
    is_known = table["symbol"].isin(cancer_genes()["gene"])
    is_free = ~table["alias"].isin(table["alias"][is_known])
    table = table[(is_known | is_free) & (table["alias"] != "")]
    symbols: dict[str, list[str]] = {}
    for alias, symbol in zip(table["alias"].tolist(), table["symbol"].tolist()):
        symbols.setdefault(alias, []).append(symbol)
    return symbols


def _read(name: str) -> pd.DataFrame:
    with (FOLDER / f"{name}.tsv.gz").open("rb") as file:
        return pd.read_table(file, compression="gzip", dtype={"chrom": str}, keep_default_na=False)
