"""What each part of the default model earns: the scores with that part turned off."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any
from unittest.mock import patch

import numpy as np

import cghseg
from benchmarks import real
from benchmarks.accuracy import DENSE_SETS, SETS
from benchmarks.harness import DATA, heading, row
from benchmarks.planting import path_of, planted_set
from benchmarks.scoring import BAC, DENSE, score
from cghseg.core.refine.sample_search import Places
from cghseg.core.refine.shared_breakpoints import SHARES

# For each part, the name that is replaced to turn it off, and what replaces it
PARTS: dict[str, tuple[str, Any]] = {
    "Probe offsets": ("core.noise.probes.probe_offsets", lambda scores, _: 0),
    "Probe weights": ("core.noise.probes.probe_weights", lambda z: np.isfinite(z).astype(z.dtype)),
    "Shared noise": ("core.noise.shared.TRUST", 0.0),
    "Winsorising": ("core.noise.outliers.winsorise", lambda values, *_: values.copy()),
    "Waves": ("core.noise.waves.RATIOS", np.zeros(1)),
    "Bursts": ("core.noise.waves.TAILS", 0.0),
    "Local noise": ("core.refine.alternating_fit.LOCAL", 1e9),
    "Scatter of levels": ("core.refine.alternating_fit.SCATTER", 0.0),
    "Shared places": (
        "core.refine.shared_breakpoints.pool",
        lambda data, samples, *_: (Places.none(len(samples)), np.zeros(len(SHARES))),
    ),
    "One-probe events": ("core.refine.refined.lone_events", lambda *_: np.empty((2, 0), np.int64)),
    "States": ("segmentation.chromosomes.drawn_to_states", lambda own, _: own.level),
}


def table() -> Iterator[str]:
    names = "Label errors", "Melanomas", "Dense F1", "Dense rmse", "BAC F1", "BAC rmse", "CDKN2A"
    yield heading("Turned off", *names)
    sets = {
        name: (cghseg.read_cohort(path_of(name)), planted_set(name).truth)
        for name in (*DENSE_SETS, *SETS[:-1])
    }
    bladder = cghseg.fetch_bladder(DATA / "bladder" / "CGHdataset.csv")
    for part, change in {"Nothing": None, **PARTS}.items():
        with patch(f"cghseg.{change[0]}", change[1]) if change else nullcontext():
            melanomas = cghseg.segment(real.cohort("cohorts/melanoma_tumours")).smoothed
            cells = [str(sum(real.label_errors())), f"{real.unexplained(melanomas):.3f}"]
            for kind, tolerance in (DENSE_SETS, DENSE), (SETS[:-1], BAC):
                fits = ((sets[name][1], cghseg.segment(sets[name][0]).smoothed) for name in kind)
                _, f1, rmse, _ = np.mean([score(*fit, tolerance) for fit in fits], axis=0)
                cells += [f"{f1:.3f}", f"{rmse:.4f}"]
            peaks = cghseg.segment(bladder, genome="hg17").recurrent
            focal = peaks.query("scale == 'focal' and q <= 0.05 and flag == 'ok'")
            yield row(part, *cells, "yes" if focal["genes"].str.contains("CDKN2A").any() else "no")
