"""Small cohorts made to order, and views of what was written."""

import io
from pathlib import Path

import numpy as np
import pandas as pd

import cghseg


def frame_of(values, chroms=1, names=None):
    """A wide table of n x L values, on chromosomes of equal length with a probe every kilobase."""
    n, width = values.shape
    probes = pd.DataFrame({
        "probe": [f"p{i}" for i in range(n)],
        "chrom": (1 + np.arange(n) * chroms // n).astype(str),
        "pos": 1000 * (1 + np.arange(n)),
    })  # fmt: skip
    names = names or [f"s{j}" for j in range(width)]
    return pd.concat([probes, pd.DataFrame(values, columns=names)], axis=1)


def cohort_of(values, chroms=1, names=None, **sheet):
    frame = frame_of(values, chroms, names)
    samples = pd.DataFrame({"sample": frame.columns[3:], **sheet}) if sheet else None
    return cghseg.Cohort.from_frame(frame, samples)


def on_chromosome_1(values):
    """A cohort with a probe every 500 kb, so that 490 of them span a real chromosome."""
    return cghseg.Cohort.from_frame(
        frame_of(values).assign(pos=500_000 * np.arange(1, len(values) + 1))
    )


def noise(n, width, seed=0, sd=0.1):
    return np.random.default_rng(seed).normal(0, sd, (n, width))


def levels_of(result):
    return result.smoothed.iloc[:, 3:].to_numpy()


def calls_of(result):
    """n x L, from -2 to 2."""
    steps = result.segmented.segments
    return np.nan_to_num(steps.at(np.arange(steps.n_intervals), steps.call)).T


def breakpoint_rows(result):
    """The first row of each new segment, for a cohort from `cohort_of`."""
    return (result.breakpoints["right_pos"] // 1000 - 1).tolist()


def stream_of(text):
    stream = io.BytesIO(text.encode() if isinstance(text, str) else text)
    stream.name = "given.txt"
    return stream


def read_text(text, **options):
    return cghseg.read_cohort(stream_of(text), **options)


def read_tsv(path):
    return pd.read_csv(path, sep="\t", dtype={"chrom": str, "sample": str, "carriers": str})


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def run_whole_and_by_chromosome(command, given, chroms):
    """Write the folder "whole" from one run, and "merged" from a job for each chromosome."""
    command("run", *given, "-o", "whole")
    command("prepare", *given, "-o", "prepared")
    for chrom in chroms:
        command("run", "prepared", "--chrom", chrom, "-o", chrom, "--segments-only")
    command("merge", *chroms, "-o", "merged", "--no-plots")
