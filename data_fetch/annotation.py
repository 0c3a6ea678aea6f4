"""Derive the bands and genes that ship in cghseg/data/annotation.

    python data_fetch/annotation.py FOLDER

FOLDER holds BUILD_cytoBand.txt and BUILD_genes.bed.gz; see README.md for their sources.
"""

import gzip
import sys
from pathlib import Path

import pandas as pd

from cghseg.data.builds import chromosomes_of
from cghseg.data.genes import one_interval_each
from cghseg.read.annotation import read_cytobands, read_genes

TARGET = Path(__file__).parents[1] / "cghseg" / "data" / "annotation"
WITH_GENES = "hg17", "hg18", "hg19", "hg38"


def coding_names(path: Path) -> set[str]:
    """RefSeq's tables have a 1 in their fifth column. Ensembl's has no such column."""
    table = pd.read_csv(path, sep="\t", header=None, keep_default_na=False)
    return set(table[3][table[4] == 1]) if 4 in table else set()


def write(name: str, table: pd.DataFrame) -> None:
    text = table.to_csv(sep="\t", index=False, lineterminator="\n")
    (TARGET / f"{name}.tsv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def main(folder: Path) -> None:
    for build in *WITH_GENES, "mm10":
        genome = list(chromosomes_of(build))
        write(f"{build}.cytobands", read_cytobands(folder / f"{build}_cytoBand.txt", genome)[0])
    paths = {build: folder / f"{build}_genes.bed.gz" for build in WITH_GENES}
    coding = {build: coding_names(path) for build, path in paths.items()}
    for build, path in paths.items():
        genes = read_genes(path, list(chromosomes_of(build)))[0]
        names = coding[build] or set.union(*coding.values())
        write(f"{build}.genes", one_interval_each(genes[genes["gene"].isin(names)]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
