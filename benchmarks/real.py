"""The default method against other people's answers about real tumours."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

import cghseg
from benchmarks.harness import DATA, heading, row
from benchmarks.peer import dnacopy_levels
from cghseg.core.arrays import Floats, Ints
from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters
from cghseg.stages import segment_with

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


@cache
def bladder() -> cghseg.Cohort:
    return cghseg.fetch_bladder(DATA / "bladder" / "CGHdataset.csv")


@cache
def labels() -> dict[str, pd.DataFrame]:
    """The experts' regions of each profile."""
    return dict(list(read_table("labelled/labels.tsv").groupby("sample")))


def segment(own: cghseg.Cohort, params: Parameters | None = None) -> cghseg.Result:
    return segment_with(own, Settings(), Inputs(), params=params)


def label_excess(name: str, smoothed: pd.DataFrame) -> Ints:
    """For each labelled region of a profile, the breakpoints that a fit has beyond the experts'."""
    fit = smoothed.dropna(subset=name)
    chroms, positions = fit["chrom"].to_numpy(), fit["pos"].to_numpy()
    after = np.flatnonzero((np.diff(fit[name]) != 0) & (chroms[1:] == chroms[:-1])) + 1
    middles = (positions[after - 1] + positions[after]) / 2
    excess = []
    for region in labels()[name].itertuples():
        inside = (region.start <= middles) & (middles <= region.end)
        excess.append((inside & (chroms[after] == region.chrom)).sum() - region.breakpoints)
    return np.array(excess)


def label_errors(params: Parameters | None = None) -> tuple[int, int]:
    """The experts' regions that get too many breakpoints, and too few. Each profile runs alone."""
    fits = ((name, segment(cohort(f"labelled/{name}"), params).smoothed) for name in labels())
    excess = np.concatenate([label_excess(*fit) for fit in fits])
    return int((excess > 0).sum()), int((excess < 0).sum())


def missed(own: cghseg.Cohort, smoothed: pd.DataFrame) -> pd.Series:
    """For each sample, the stretches in which 7 of 8 autosomal probes lie far to one side of a fit.

    Far is over 0.2, and over 2.5 noise SDs.
    """
    counts, is_autosomal = {}, own.probes["chrom"].str.fullmatch(r"1?\d|2[0-2]").to_numpy()
    chroms = pd.factorize(own.probes["chrom"])[0]
    for name, values in zip(own.samples["sample"], own.values.T):
        residuals = values - smoothed[name].to_numpy()
        seen = is_autosomal & np.isfinite(residuals)
        far = max(0.2, 2.5 * 1.4826 * np.median(np.abs(np.diff(values[seen]))) / 2**0.5)
        within = chroms[seen][7:] == chroms[seen][:-7]
        sides = residuals[seen] > far, residuals[seen] < -far
        obvious = (within & (np.convolve(side, np.ones(8), "valid") >= 7) for side in sides)
        counts[name] = sum((np.diff(1 * side, prepend=0) > 0).sum() for side in obvious)
    return pd.Series(counts)


def unexplained_shares(smoothed: pd.DataFrame) -> pd.Series:
    """For each altered melanoma, the variance on its array that a fit to its sequencing leaves."""
    arrays, shares = read_table("cohorts/melanoma_arrays.seg.gz").query("end - start > 1e6"), {}
    for name, segments in arrays[arrays["sample"].isin(smoothed.columns)].groupby("sample"):
        theirs = pd.Series(np.nan, smoothed.index)
        for own in segments.itertuples():
            on_chrom = smoothed["chrom"] == own.chrom
            theirs[on_chrom & smoothed["pos"].between(own.start, own.end)] = own.log2
        if theirs.std() > 0.07:  # A flat genome has nothing to explain.
            shares[name] = 1 - np.nan_to_num(theirs.corr(smoothed[name])) ** 2
    return pd.Series(shares)


def unexplained(smoothed: pd.DataFrame) -> float:
    return float(unexplained_shares(smoothed).mean())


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


def alone(
    tumours: cghseg.Cohort, params: Parameters | None = None, normals: cghseg.Cohort | None = None
) -> pd.DataFrame:
    """The smoothed tumours, each from a run of its own."""
    fits = [
        segment_with(
            tumours.select([name]), Settings(), Inputs(normals=normals), params=params
        ).smoothed
        for name in tumours.samples["sample"]
    ]
    return pd.concat([fits[0], *(fit.iloc[:, 3:] for fit in fits[1:])], axis=1)


def against_the_others(tumours: cghseg.Cohort) -> list[cghseg.Result]:
    """Each tumour's result against a reference that was built from the others."""
    return [
        cghseg.segment(
            tumours.select([name]), reference=cghseg.reference(tumours.select(exclude=[name]))
        )
        for name in tumours.samples["sample"]
    ]


def call_agreement(whole: cghseg.Result, parts: list[cghseg.Result]) -> float:
    """Of the autosomal bases that either run alters, the share that both gain or both lose."""

    def signs(result: cghseg.Result) -> Floats:
        tested = result.segmented.autosomal
        return np.sign(
            np.nan_to_num(tested.segments.at(np.arange(tested.size), tested.segments.call))
        )

    one, other = signs(whole), np.vstack([signs(part) for part in parts])
    altered = ((one != 0) | (other != 0)) * np.diff(whole.segmented.autosomal.bases)
    return float(np.average(one == other, weights=altered))


def inversions_caught() -> tuple[int, int]:
    """Of the bladder tumours with a twentieth of the genome altered, inverted one at a time."""
    tumours, caught = bladder(), []
    names = tumours.samples["sample"]
    for name in cghseg.segment(tumours).quality.query("fraction_altered > 0.05")["sample"]:
        inverted = replace(tumours, values=tumours.values * np.where(names == name, -1, 1))
        caught.append(
            "inverted" in cghseg.segment(inverted).quality.set_index("sample")["flag"][name]
        )
    return sum(caught), len(caught)


def table() -> Iterator[str]:
    tumours, normals = cohort("cohorts/melanoma_tumours"), cohort("cohorts/melanoma_normals")
    yield heading("Real answers", "Score")
    for name, own in {
        "bladder": bladder(),
        "melanomas": tumours,
        "breast lines": cohort("cohorts/breast_lines"),
    }.items():
        fits = segment(own).smoothed, alone(own), dnacopy_levels(own)
        counts = "; ".join(str(missed(own, fit).sum()) for fit in fits)
        yield row(f"Obvious changes missed, {name}: together; each alone; by DNAcopy", counts)
    for name, smoothed in {
        "together": cghseg.segment(tumours).smoothed,
        "together, with normals": cghseg.segment(tumours, normals=normals).smoothed,
        "each alone": alone(tumours),
        "each against a reference of the others": pd.concat(
            [
                own.smoothed.set_index(["probe", "chrom", "pos"])
                for own in against_the_others(tumours)
            ],
            axis=1,
        ).reset_index(),
        "each alone, with normals": alone(tumours, normals=normals),
    }.items():
        yield row(f"Melanomas, variance unexplained: {name}", f"{unexplained(smoothed):.3f}")
    agreement = call_agreement(segment(bladder()), against_the_others(bladder()))
    yield row("Bladder, each against a reference of the others: agreement", f"{agreement:.3f}")
    peaks = cghseg.segment(normals).recurrent.query("q <= 0.05 and flag == 'ok'")
    yield row("Unflagged peaks in healthy tissue", len(peaks))
    for name in COHORTS:
        share = share_off_its_probes(cghseg.segment(cohort(name)))
        yield row(f"Probes 0.1 off their segment: {name}", f"{share:.4f}")
    yield row("Inverted bladder tumours that are flagged", "{} of {}".format(*inversions_caught()))
