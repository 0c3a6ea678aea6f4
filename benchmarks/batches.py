"""A cohort larger than memory, through the workflow's batches; and one sample with a reference."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.harness import cghseg, heading, process, row

PROBES, PER_FILE, EVENTS = 180_000, 25, 20
SAMPLES = 100, 2000
SNAKEFILE = Path(__file__).parents[1] / "pipelines" / "Snakefile"


def write_file(path: Path, number: int, samples: int) -> None:
    """Tumours from one platform, whose probes have offsets and waves that all its arrays share."""
    platform, rng = np.random.default_rng(0), np.random.default_rng([1, number])
    wave = np.convolve(platform.normal(size=PROBES), np.hanning(40), "same")
    shared = (0.06 * wave / wave.std() + platform.normal(0, 0.08, PROBES)).astype(np.float32)
    rows = np.arange(PROBES)
    columns = {"chrom": 1 + rows * 22 // PROBES}
    columns["pos"] = 1 + 15_000 * (rows - columns["chrom"].searchsorted(columns["chrom"]))
    for j in range(samples):
        values = 0.15 * rng.standard_normal(PROBES, np.float32) + rng.uniform(0.5, 1.5) * shared
        for start in rng.integers(PROBES, size=EVENTS):
            values[start : start + int(np.exp(rng.uniform(2, 8.5)))] += rng.choice([-0.4, 0.3])
        columns[f"s{number}_{j}"] = values
    pd.DataFrame(columns).to_parquet(path, compression=None)


def table() -> Iterator[str]:
    with TemporaryDirectory() as name:
        work = Path(name)
        files = [work / f"{number}.parquet" for number in range(max(SAMPLES) // PER_FILE)]
        for number, path in enumerate(files):
            write_file(path, number, PER_FILE)
        yield heading(
            f"Samples of {PROBES:,} probes",
            "Batches",
            "Minutes",
            "Largest batch job",
            "Largest job",
        )
        for samples in SAMPLES:
            out, own = work / f"out{samples}", files[: samples // PER_FILE]
            config = {"probes": list(map(str, own)), "out": str(out), "no_plots": True}
            (work / "config.json").write_text(
                json.dumps(config | {"batch_size": 2, "reference_size": 2})
            )
            snakemake = sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "-d", work, "--cores", 1
            given = "--configfile", work / "config.json"
            # A process's peak is that of the largest of its children.
            reference = process(*snakemake, *given, "--until", "reference")
            batches = process(*snakemake, *given, "--until", "batch")
            costs = reference, batches, process(*snakemake, *given)
            minutes, most = (
                sum(cost.seconds for cost in costs) / 60,
                max(cost.peak_bytes for cost in costs),
            )
            yield row(
                f"{samples:,}",
                len(own) // 2,
                f"{minutes:.1f}",
                f"{batches.peak_bytes / 1e9:.2f} GB",
                f"{most / 1e9:.2f} GB",
            )
        write_file(work / "one.parquet", len(files), 1)
        run = "run", work / "one.parquet", "--no-plots", "--force", "-o", work / "one"
        alone, against = (
            cghseg(*run, *more, repeats=3).seconds
            for more in ([], ["--reference", out / "reference"])
        )
        yield f"\nOne sample takes {against / alone:.2f} times as long with a reference as without."
