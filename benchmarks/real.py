"""The default method against other people's answers about real tumours."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import cghseg
from benchmarks.harness import DATA, heading, row

COHORTS = (
    "dense/colorectal_180k",
    "dense/breast_244k",
    "dense/micma_244k",
    "cohorts/breast_lines",
    "cohorts/melanoma_tumours",
    "cohorts/melanoma_normals",
)


def read_table(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / name, sep="\t", dtype={"chrom": str, "sample": str})


@cache
def cohort(name: str) -> cghseg.Cohort:
    return cghseg.read_cohort(DATA / f"{name}.tsv.gz")


def label_errors() -> tuple[int, int]:
    """The experts' regions that get too many breakpoints, and too few. Each profile runs alone."""
    excess = []
    for name, regions in read_table("labelled/labels.tsv").groupby("sample"):
        segments = cghseg.segment(cohort(f"labelled/{name}")).breakpoints
        middles = (segments["left_pos"] + segments["right_pos"]) / 2
        for region in regions.itertuples():
            inside = (segments["chrom"] == region.chrom) & middles.between(region.start, region.end)
            excess.append(inside.sum() - region.breakpoints)
    return sum(count > 0 for count in excess), sum(count < 0 for count in excess)


def unexplained(smoothed: pd.DataFrame) -> float:
    """The share of variance on the melanomas' arrays that a fit to their sequencing leaves."""
    arrays, shares = read_table("cohorts/melanoma_arrays.seg.gz").query("end - start > 1e6"), []
    for name, segments in arrays[arrays["sample"].isin(smoothed.columns)].groupby("sample"):
        theirs = pd.Series(np.nan, smoothed.index)
        for own in segments.itertuples():
            on_chrom = smoothed["chrom"] == own.chrom
            theirs[on_chrom & smoothed["pos"].between(own.start, own.end)] = own.log2
        if theirs.std() > 0.07:  # A flat genome has nothing to explain.
            shares.append(1 - theirs.corr(smoothed[name]) ** 2)
    return float(np.mean(shares))


def share_off_its_probes(result: cghseg.Result) -> float:
    """Of the probes in long autosomal segments, those whose level is 0.1 from their median."""
    long = result.segments.query("n_observed >= 40")
    long = long[long["chrom"].str.fullmatch(r"(chr)?(1?\d|2[0-2])")]
    chroms = dict(list(result.cohort.to_frame().groupby("chrom", observed=True)))
    medians = [
        chroms[own.chrom][own.sample][chroms[own.chrom]["pos"].between(own.start, own.end)].median()
        for own in long.itertuples()
    ]
    return float(np.average((long["log2"] - medians).abs() > 0.1, weights=long["n_probes"]))


def alone(normals: cghseg.Cohort | None) -> pd.DataFrame:
    """The smoothed melanomas, each from a run of its own."""
    tumours = cohort("cohorts/melanoma_tumours")
    fits = [
        cghseg.segment(tumours.select([name]), normals=normals).smoothed
        for name in tumours.samples["sample"]
    ]
    return pd.concat([fits[0], *(fit.iloc[:, 3:] for fit in fits[1:])], axis=1)


def inversions_caught() -> tuple[int, int]:
    """Of the bladder tumours with a twentieth of the genome altered, turned over one at a time."""
    bladder, caught = cghseg.fetch_bladder(DATA / "bladder" / "CGHdataset.csv"), []
    names = bladder.samples["sample"]
    for name in cghseg.segment(bladder).quality.query("fraction_altered > 0.05")["sample"]:
        turned = replace(bladder, values=bladder.values * np.where(names == name, -1, 1))
        caught.append(
            "inverted" in cghseg.segment(turned).quality.set_index("sample")["flag"][name]
        )
    return sum(caught), len(caught)


def table() -> Iterator[str]:
    tumours, normals = cohort("cohorts/melanoma_tumours"), cohort("cohorts/melanoma_normals")
    yield heading("Real answers", "Score")
    many, few = label_errors()
    yield row("Errors on the experts' labels", f"{many + few} ({many} too many, {few} too few)")
    for name, smoothed in {
        "together": cghseg.segment(tumours).smoothed,
        "together, with normals": cghseg.segment(tumours, normals=normals).smoothed,
        "each alone": alone(None),
        "each alone, with normals": alone(normals),
    }.items():
        yield row(f"Melanomas, variance unexplained: {name}", f"{unexplained(smoothed):.3f}")
    peaks = cghseg.segment(normals).recurrent.query("q <= 0.05 and flag == 'ok'")
    yield row("Unflagged peaks in healthy tissue", len(peaks))
    for name in COHORTS:
        share = share_off_its_probes(cghseg.segment(cohort(name)))
        yield row(f"Probes 0.1 off their segment: {name}", f"{share:.4f}")
    yield row("Inverted bladder tumours that are flagged", "{} of {}".format(*inversions_caught()))
