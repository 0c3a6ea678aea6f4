"""Derive the bands, genes, GC content and cancer genes that ship in cghseg/data/annotation.

    python data_fetch/annotation.py FOLDER

FOLDER holds BUILD_cytoBand.txt, BUILD_genes.bed.gz and BUILD_gc.tsv.gz, gene_symbols.tsv.gz and
cancer_genes.tsv. See README.md for their sources.
"""

import gzip
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from cghseg.data.bands import with_bands
from cghseg.data.builds import chromosomes_of
from cghseg.data.gc_content import LEVELS, WINDOW
from cghseg.data.genes import one_interval_each
from cghseg.read.annotation import read_cytobands, read_genes

TARGET = Path(__file__).parents[1] / "cghseg" / "data" / "annotation"
WITH_GENES = "hg17", "hg18", "hg19", "hg38"
# Established targets of amplification that the list of drivers lacks, or gives no role
AMPLIFIED = {
    "Beroukhim 2010": "MCL1 BCL2L1",  # Nature 463:899
    "Weir 2007": "NKX2-1 TERT",  # Nature 450:893
    "Bass 2009": "SOX2",  # Nature Genetics 41:1238
    "Garraway 2005": "MITF",  # Nature 436:117
    "Visakorpi 1995": "AR",  # Nature Genetics 9:401
    "TCGA 2014": "PPARG",  # Nature 507:315
    "Zhang 2016": "KLF5",  # Nature Genetics 48:176
}
# A deletion brings ERG under the promoter of TMPRSS2, so it has no one direction.
FUSED = {"Tomlins 2005": "ERG TMPRSS2"}  # Science 310:644
DELETED = {"Huang 2012": "CHD1"}  # Oncogene 31:4164
# The band that hg38 duplicates in error, from the long arm of chromosome 21
FALSE_DUPLICATION = "21", "p"


def coding_names(path: Path) -> set[str]:
    """RefSeq's tables have a 1 in their fifth column. Ensembl's has no such column."""
    table = pd.read_csv(path, sep="\t", header=None, keep_default_na=False)
    return set(table[3][table[4] == 1]) if 4 in table else set()


def write(name: str, table: pd.DataFrame) -> None:
    text = table.to_csv(sep="\t", index=False, lineterminator="\n")
    (TARGET / f"{name}.tsv.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def write_gc(build: str, path: Path) -> None:
    """For each chromosome, a row of bytes for GC content and another for mappability."""
    levels = {}
    for chrom, windows in pd.read_csv(path, sep="\t", dtype={"chrom": str}).groupby("chrom"):
        shares = windows.set_index("start")[["gc", "mappability"]]
        shares = shares.reindex(range(1, shares.index.max() + 1, WINDOW))
        levels[chrom] = (shares * LEVELS).round().fillna(LEVELS + 1).to_numpy(np.uint8).T.copy()
    np.savez_compressed(TARGET / f"{build}.gc.npz", **levels)


def current_symbols(symbols: pd.DataFrame, genes: pd.DataFrame) -> pd.Series:
    """An old symbol gives way to the one current gene on its chromosome that has it as an alias."""
    aliases = symbols.assign(gene=symbols["aliases"].str.split(",")).explode("gene")
    aliases = aliases[~aliases["symbol"].isin(genes["gene"])]
    aliases = aliases.drop_duplicates(["gene", "chrom"], keep=False)
    renamed = genes[["gene", "chrom"]].merge(aliases, "left")["symbol"].set_axis(genes.index)
    chrom = genes["gene"].map(symbols.set_index("symbol")["chrom"])
    return genes["gene"].where(chrom == genes["chrom"], renamed).fillna(genes["gene"])


def true_copies(genes: pd.DataFrame, symbols: pd.DataFrame, bands: pd.DataFrame) -> pd.DataFrame:
    """Of a gene's copies, the longest on the arm that NCBI gives it, or else on that chromosome.

    A symbol with no copy on its own chromosome is a misnamed locus, and is left out.
    """
    stated = symbols.set_index("symbol").reindex(genes["gene"]).set_axis(genes.index)
    arm = with_bands(genes, bands)["arm"]
    is_false = (genes["chrom"] == FALSE_DUPLICATION[0]) & (arm == FALSE_DUPLICATION[1])
    fit = (stated["chrom"] == genes["chrom"]) * (1 + (stated["arm"] == arm)) - is_false / 2
    is_best = fit == fit.groupby(genes["gene"]).transform("max")
    return one_interval_each(genes[is_best & ((fit > 0) | stated["chrom"].isna())])


def known_genes(drivers: pd.DataFrame, symbols: pd.DataFrame) -> pd.DataFrame:
    added = [
        (gene, role, source)
        for role, lists in (("oncogene", AMPLIFIED), ("fusion", FUSED), ("suppressor", DELETED))
        for source, genes in lists.items()
        for gene in genes.split()
    ]
    table = pd.concat([drivers, pd.DataFrame(added, columns=drivers.columns)], ignore_index=True)
    aliases = symbols.assign(gene=symbols["aliases"].str.split(",")).explode("gene")
    aliases = aliases[~aliases["gene"].isin(symbols["symbol"])].drop_duplicates("gene", keep=False)
    table["gene"] = table["gene"].replace(dict(zip(aliases["gene"], aliases["symbol"])))
    return table.drop_duplicates("gene", keep="last").sort_values("gene")


def main(folder: Path) -> None:
    symbols = pd.read_csv(folder / "gene_symbols.tsv.gz", sep="\t", keep_default_na=False)
    symbols = symbols.drop_duplicates("symbol")
    symbols[["chrom", "arm"]] = symbols["band"].str.extract(r"^(\d+|X|Y)([pq]?)")
    bands = {
        build: read_cytobands(folder / f"{build}_cytoBand.txt", list(chromosomes_of(build)))[0]
        for build in (*WITH_GENES, "mm10")
    }
    for build, table in bands.items():
        write(f"{build}.cytobands", table)
    paths = {build: folder / f"{build}_genes.bed.gz" for build in WITH_GENES}
    coding, shipped = {build: coding_names(path) for build, path in paths.items()}, set()
    for build, path in paths.items():
        genes = read_genes(path, list(chromosomes_of(build)))[0]
        names, current = (
            coding[build] or set.union(*coding.values()),
            current_symbols(symbols, genes),
        )
        genes = genes.assign(gene=current)[genes["gene"].isin(names) | current.isin(names)]
        write(f"{build}.genes", genes := true_copies(genes, symbols, bands[build]))
        write_gc(build, folder / f"{build}_gc.tsv.gz")
        shipped |= set(genes["gene"])
    write("symbols", symbols.loc[symbols["symbol"].isin(shipped), ["symbol", "entrez", "aliases"]])
    write("known_genes", known_genes(pd.read_csv(folder / "cancer_genes.tsv", sep="\t"), symbols))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
