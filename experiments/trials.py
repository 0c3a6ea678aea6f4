"""Every method on the same replications of the signal."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product

import pandas as pd

from benchmarks.scoring import count_hits
from cghseg import Fit, dynmkw
from cghseg.comparators import binary_segmentation, gaussian_kernel, least_squares
from cghseg.core.arrays import Floats, allowed_boundaries
from cghseg.core.parallel import threads
from cghseg.core.search.dynmkw import published_fit
from cghseg.core.search.scores import whitened_ranks
from experiments.signal import BREAKPOINTS, observe

SNRS = -8, -6, -4, -2, 0, 2, 4, 8, 12, 16


def as_published(values: Floats) -> Fit:
    """The paper's rule alone. `dynmkw` would search a second time, to check its count."""
    boundaries = allowed_boundaries(len(values))
    return published_fit(
        whitened_ranks(values), boundaries, most=20, alpha=0.05, min_size=2, exact=True
    )


Methods = dict[str, Callable[[Floats], Fit]]
KNOWN: Methods = {
    "dynMKW": partial(dynmkw, n_breakpoints=len(BREAKPOINTS)),
    "Least squares": partial(least_squares, n_breakpoints=len(BREAKPOINTS)),
    "Gaussian kernel": partial(gaussian_kernel, n_breakpoints=len(BREAKPOINTS)),
}
UNKNOWN: Methods = {
    "dynMKW, slope heuristic": as_published,
    "Binary segmentation, 1%": partial(binary_segmentation, alpha=0.01),
    "Binary segmentation, 5%": partial(binary_segmentation, alpha=0.05),
}


def run_trials(replications: int, snrs: Sequence[int] = SNRS) -> pd.DataFrame:
    """One row for each method, noise and replication. Precision is NaN where nothing is found."""
    rows = []
    with threads(1):
        for outliers, snr, replication in product((False, True), snrs, range(replications)):
            values = observe(snr, outliers, replication)
            for name, method in (KNOWN | UNKNOWN).items():
                found = method(values).breakpoints.tolist()
                rows.append(
                    (name, outliers, snr, replication, len(found), count_hits(BREAKPOINTS, found))
                )
    table = pd.DataFrame(
        rows, columns=["method", "outliers", "snr", "replication", "found", "hits"]
    )
    return table.assign(
        precision=table["hits"] / table["found"], recall=table["hits"] / len(BREAKPOINTS)
    )


def summarise(trials: pd.DataFrame) -> pd.DataFrame:
    """Means over the replications, and half the width of their 95% intervals."""
    cells = trials.groupby(["method", "outliers", "snr"], sort=False)[
        ["precision", "recall", "found"]
    ]
    return cells.mean().join(1.96 * cells.sem().add_suffix("_margin")).reset_index()
