"""The test signal. The paper gives its outline alone, so the details are ours."""

import numpy as np

from cghseg.core.arrays import Floats

BREAKPOINTS = [100, 200, 300, 400]
LEVELS = np.array(  # one row for each segment; each breakpoint moves two coordinates by 1
    [
        [0, 0, 0, 0, 0],
        [1, 1, 0, 0, 0],
        [1, 0, 1, 0, 0],
        [0, 0, 1, 1, 0],
        [0, 0, 0, 1, -1],
    ],
    float,
)
BASELINE = LEVELS.repeat(100, axis=0)
CORRELATION = 0.3  # of the noise, between any two coordinates
OUTLIER_SHARE, OUTLIER_DB = 0.05, 10


def observe(snr: float, outliers: bool, replication: int) -> Floats:
    """The signal in noise, where `snr` is 20 log10(jump / SD). An outlier is a whole row."""
    rng = np.random.default_rng(replication)
    own, common = rng.normal(size=BASELINE.shape), rng.normal(size=(len(BASELINE), 1))
    noise = np.sqrt(1 - CORRELATION) * own + np.sqrt(CORRELATION) * common
    if outliers:
        rows = rng.choice(len(noise), round(OUTLIER_SHARE * len(noise)), replace=False)
        noise[rows] *= 10 ** (OUTLIER_DB / 20)
    return BASELINE + noise * 10 ** (-snr / 20)
