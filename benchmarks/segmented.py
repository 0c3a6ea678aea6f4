"""Published segments of six cancers: peaks against GISTIC 2's, and ploidy against ABSOLUTE's."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import cghseg
from benchmarks import harness
from benchmarks.harness import DATA, heading, row
from benchmarks.real import read_table

# A minus marks a deletion.
DRIVERS = {
    "acc": "CDK4 TERT -CDKN2A -ZNRF3 -RB1",
    "blca": "CCND1 CCNE1 EGFR ERBB2 MDM2 PPARG YAP1 -CDKN2A -PTEN -RB1 -CREBBP",
    "kirc": "-CDKN2A",
    "laml": "-NF1",
    "luad": "CCND1 CCNE1 CDK4 EGFR ERBB2 KRAS MDM2 MET NKX2-1 TERT -CDKN2A",
    "prad": "-CHD1 -PTEN -TP53",
}
NARROW, SLACK = 5_000_000, 200_000


def meets(these: pd.DataFrame, those: pd.DataFrame, slack: int = SLACK) -> tuple[int, int]:
    """How many of these intervals lie near one of those with the same type, and of how many."""
    pairs = these.reset_index(drop=True).reset_index().merge(those, on=["chrom", "type"])
    near = (pairs["start_x"] <= pairs["end_y"] + slack) & (
        pairs["start_y"] <= pairs["end_x"] + slack
    )
    return pairs["index"][near].nunique(), len(these)


def peak_scores(name: str, result: cghseg.Result) -> list[tuple[int, int]]:
    theirs, ours = read_table(f"segmented/{name}.peaks.tsv"), result.recurrent
    ours = ours.assign(type=np.where(ours["kind"].str.contains("loss"), "del", "amp"))
    ours, is_narrow = ours.query("scale == 'focal'"), f"end - start < {NARROW}"
    types = {gene.lstrip("-"): "del" if gene[0] == "-" else "amp" for gene in DRIVERS[name].split()}
    genes = result.genes[["gene", "chrom", "start", "end"]]
    drivers = genes.assign(type=genes["gene"].map(types)).dropna()
    return [
        meets(theirs.query(is_narrow), ours.query(is_narrow)),
        meets(ours.query("q <= 0.05 and kind in ['gain', 'loss']"), theirs),
        meets(drivers, ours.query(f"{is_narrow} and flag == 'ok'"), 0),
    ]


def ploidy_scores(name: str, result: cghseg.Result) -> list[tuple[int, int]]:
    theirs = read_table(f"segmented/{name}.samples.tsv").dropna(subset="absolute_ploidy")
    both = theirs.merge(cghseg.ploidy(result).ploidy, how="left", on="sample")
    agrees = (both["ploidy"] - both["absolute_ploidy"]).abs() <= 0.5
    agrees &= (both["purity"] - both["absolute_purity"]).abs() <= 0.1
    sure = both["confidence"] >= 0.8
    return [(agrees.sum(), len(both)), (sure.sum(), len(both)), (agrees[sure].sum(), sure.sum())]


def unrelated_tumours(count: int) -> pd.DataFrame:
    """Real ones, each shrunk a little by its own factor, so that none share a breakpoint."""
    real = cghseg.read_segments(DATA / "segmented" / "luad.seg.gz").table
    tumours, rng = [own for _, own in real.groupby("sample")], np.random.default_rng(0)
    parts = []
    for j, factor in enumerate(rng.uniform(0.97, 1, count)):
        own = tumours[j % len(tumours)]
        start, end = ((own[name] * factor).astype(int) + 1 for name in ("start", "end"))
        parts.append(own.assign(sample=f"s{j}", start=start, end=end))
    return pd.concat(parts)[["sample", "chrom", "start", "end", "n_probes", "log2"]]


def table() -> Iterator[str]:
    yield heading(
        "Cancer",
        *("GISTIC's narrow peaks found", "Our peaks in GISTIC's", "Drivers found"),
        *("Agrees with ABSOLUTE", "Confident", "Agrees if confident"),
    )
    scores = []
    for name in DRIVERS:
        result = cghseg.analyse(DATA / "segmented" / f"{name}.seg.gz", genome="hg19")
        scores.append(peak_scores(name, result) + ploidy_scores(name, result))
        yield row(name, *(f"{hits} of {count}" for hits, count in scores[-1]))
    yield row("All", *(f"{hits / count:.3f}" for hits, count in np.sum(scores, axis=0)))
    yield from scaling()


def scaling() -> Iterator[str]:
    yield heading("`analyse --no-plots`, tumours", "Seconds", "Peak memory")
    for count in 500, 1000, 10_000:
        with TemporaryDirectory() as name:
            path = Path(name, "tumours.parquet")
            unrelated_tumours(count).to_parquet(path)
            out = Path(name, "out")
            cost = harness.cghseg("analyse", path, "--genome", "hg19", "--no-plots", "-o", out)
        yield row(f"{count:,}", f"{cost.seconds:.1f}", f"{cost.peak_bytes / 1e9:.2f} GB")
