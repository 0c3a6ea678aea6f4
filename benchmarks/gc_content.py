"""The correction for GC content and the reading of counts, on real samples."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from statsmodels.nonparametric.smoothers_lowess import lowess

import cghseg
from benchmarks import real
from benchmarks.harness import DATA, heading, row
from cghseg.core.arrays import Floats, probe_noise
from cghseg.data.builds import fitting_builds

COUNTS = {"lgg150": "hg19", "hmmcopy": "hg18", "ichor": "hg19", "hcc1143": "hg19"}
EXTREMES = {"19": 0.3, "22": 0.3, "4": -0.3, "13": -0.3}  # rich and poor in GC, and their changes
TIMED = {"dense/colorectal_180k": "hg18", "cohorts/melanoma_tumours": "hg19"}


@cache
def related(name: str) -> cghseg.Cohort:
    files = (DATA / "joint" / f"{name}.{ending}" for ending in ("tsv.gz", "samples.tsv"))
    return cghseg.read_cohort(*files, scale="log2")


@cache
def counts(name: str) -> cghseg.Cohort:
    return cghseg.read_cohort(DATA / "counts" / f"{name}.tsv.gz", scale="counts")


def agreement_with_published(sample: str, no_gc: bool = False) -> float:
    """The correlation of a prostate metastasis, fitted alone, with its published copies."""
    alone = related("prostate_metastases").select([sample])
    ratios = 2 ** cghseg.segment(alone, genome="hg19", no_gc=no_gc).smoothed[sample]
    return ratios.corr(real.read_table("joint/prostate_metastases.published.tsv.gz")[sample])


def share_called(cohort: cghseg.Cohort, sample: str, build: str, no_gc: bool = False) -> float:
    result = cghseg.segment(cohort.select([sample]), genome=build, no_gc=no_gc)
    return result.quality["fraction_altered"].item()


def label_errors(are_bacs: bool, no_gc: bool = False) -> int:
    """Each profile is taken to be on the latest of hg17 to hg19 that its positions fit."""
    errors = 0
    for name in real.labels():
        if are_bacs == (int(name.removeprefix("profile")) < 1000):
            cohort = real.cohort(f"labelled/{name}")
            fitting = fitting_builds(cohort.probes.groupby("chrom")["pos"].max().to_dict())
            build = max({"hg17", "hg18", "hg19"} & set(fitting), default=None)
            smoothed = cghseg.segment(cohort, genome=build, no_gc=no_gc).smoothed
            errors += int(np.count_nonzero(real.label_excess(name, smoothed)))
    return errors


def planted_errors(cohort: cghseg.Cohort, build: str) -> Floats:
    """How far the levels of the EXTREMES move beyond what was planted, in each sample."""
    changes = cohort.probes["chrom"].map(EXTREMES).fillna(0).to_numpy()[:, None]
    before, after = (
        cghseg.segment(replace(cohort, values=values), genome=build).smoothed
        for values in (cohort.values, cohort.values + changes)
    )
    errors = (after.iloc[:, 3:] - before.iloc[:, 3:] - changes).groupby(after["chrom"]).mean()
    return errors.loc[list(EXTREMES)].to_numpy()


def noises(name: str, sample: str) -> tuple[float, float]:
    """Ours, and that after loess curves of the counts over the whole genome, in the same bins."""
    result = cghseg.segment(counts(name).select([sample]), genome=COUNTS[name])
    table = pd.read_table(DATA / "counts" / f"{name}.tsv.gz")
    table = table[np.isfinite(result.segmented.need_probes("Loess").values[0])]
    reads = table[sample].clip(lower=0.5).to_numpy(float)
    for column in table.columns.intersection(["gc", "mappability"]):
        covariate = table[column].to_numpy()
        reads = reads / lowess(reads, covariate, 0.3, delta=0.002, return_sorted=False)
    return result.quality["noise"].item(), probe_noise(np.log2(reads.clip(1e-3))[None]).item()


def added_time(name: str, build: str, *options: str) -> float:
    """The least time of a command with the correction, over the least without it."""
    seconds: dict[bool, list[float]] = {False: [], True: []}
    for no_gc in [False, True] * 4:
        with tempfile.TemporaryDirectory() as out:
            command = ["run", f"{DATA / name}.tsv.gz", "--genome", build, "-o", out, *options]
            start = time.perf_counter()
            subprocess.run(
                [sys.executable, "-m", "cghseg", *command, *["--no-gc"] * no_gc],
                check=True,
                capture_output=True,
            )
            seconds[no_gc].append(time.perf_counter() - start)
    return min(seconds[False]) / min(seconds[True])


def table() -> Iterator[str]:
    melanomas, biopsies = real.cohort("cohorts/melanoma_tumours"), related("breast_biopsies")
    measures = {
        "Prostate A12-A, correlation with the published copies": lambda no_gc: (
            agreement_with_published("A12-A", no_gc)
        ),
        "Breast biopsy KTN1292, share called": lambda no_gc: share_called(
            biopsies, "KTN1292", "hg19", no_gc
        ),
        "Errors on the 336 labels of BAC profiles": lambda no_gc: label_errors(True, no_gc),
        "Errors on the 330 other labels": lambda no_gc: label_errors(False, no_gc),
        "Melanomas, variance unexplained": lambda no_gc: real.unexplained(
            cghseg.segment(melanomas, genome="hg19", no_gc=no_gc).smoothed
        ),
    }
    yield heading("GC content", "With --no-gc", "Corrected")
    for name, measure in measures.items():
        yield row(name, f"{measure(True):.3g}", f"{measure(False):.3g}")
    yield heading("Read counts", "Share called", "Noise", "Noise after loess")
    for name, build in COUNTS.items():
        for sample in counts(name).samples["sample"]:
            figures = share_called(counts(name), sample, build), *noises(name, sample)
            yield row(f"{name}: {sample}", *(f"{figure:.3f}" for figure in figures))
    yield heading("Planted on chromosomes 4, 13, 19 and 22", "Mean error", "Largest error")
    for name, cohort, build in ("bladder", real.bladder(), "hg17"), ("biopsies", biopsies, "hg19"):
        errors = np.abs(planted_errors(cohort, build))
        yield row(name, f"{errors.mean():.4f}", f"{errors.max():.4f}")
    yield heading("Time over that with --no-gc", "A whole run", "With --no-plots")
    for name, build in TIMED.items():
        times = added_time(name, build), added_time(name, build, "--no-plots")
        yield row(name, *(f"{ratio:.2f}" for ratio in times))
