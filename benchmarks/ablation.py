"""What each part of the default model earns: the scores with that part turned off."""

from collections.abc import Iterator

import numpy as np

import cghseg
from benchmarks import real
from benchmarks.accuracy import DENSE_SETS, SETS
from benchmarks.harness import heading, row
from benchmarks.planting import path_of, planted_set
from benchmarks.scoring import BAC, DENSE, score
from cghseg.parameters import Parameters
from cghseg.parameters.breakpoints import BreakpointParameters
from cghseg.parameters.noise import NoiseParameters

HUGE = 1e9
PARTS = {
    "Nothing": Parameters(),
    "Probe offsets": Parameters(noise=NoiseParameters(offset_z=HUGE)),
    "Shared noise": Parameters(noise=NoiseParameters(shared_fraction=0)),
    "Clipping of outliers": Parameters(noise=NoiseParameters(outlier_limit=1e3)),
    "Local noise": Parameters(breakpoints=BreakpointParameters(local_noise_prior=10**9)),
    "Scatter of levels": Parameters(
        breakpoints=BreakpointParameters(step_scatter=0, scatter_per_level=0)
    ),
    "Shared breakpoints": Parameters(breakpoints=BreakpointParameters(shared_support=HUGE)),
    "Single-probe events": Parameters(
        breakpoints=BreakpointParameters(single_probe_amplitude=HUGE)
    ),
    "Shrinkage of levels": Parameters(breakpoints=BreakpointParameters(new_state_weight=HUGE)),
}


def table() -> Iterator[str]:
    names = "Label errors", "Melanomas", "Dense F1", "Dense rmse", "BAC F1", "BAC rmse", "CDKN2A"
    yield heading("Turned off", *names)
    sets = {
        name: (cghseg.read_cohort(path_of(name)), planted_set(name).truth)
        for name in (*DENSE_SETS, *SETS[:-1])
    }
    for part, params in PARTS.items():
        melanomas = real.segment(real.cohort("cohorts/melanoma_tumours"), params).smoothed
        cells = [str(sum(real.label_errors(params))), f"{real.unexplained(melanomas):.3f}"]
        for kind, tolerance in (DENSE_SETS, DENSE), (SETS[:-1], BAC):
            fits = ((sets[name][1], real.segment(sets[name][0], params).smoothed) for name in kind)
            _, f1, rmse, _ = np.mean([score(*fit, tolerance) for fit in fits], axis=0)
            cells += [f"{f1:.3f}", f"{rmse:.4f}"]
        peaks = cghseg.analyse(real.segment(real.bladder(), params), genome="hg17").recurrent
        focal = peaks.query("scale == 'focal' and q <= 0.05 and flag == 'ok'")
        yield row(part, *cells, "yes" if focal["genes"].str.contains("CDKN2A").any() else "no")
