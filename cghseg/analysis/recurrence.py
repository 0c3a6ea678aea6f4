"""Regions that are gained or lost in more tumours of a group than chance would put there.

Chance is measured by turning each tumour's calls round the genome, as round a circle, by a random
number of probes. That keeps the number and the lengths of its events.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.calls import call_codes
from cghseg.data.names import name_list
from cghseg.data.settings import Settings
from cghseg.data.steps import Steps

SHIFTS = 1000
REPORTED = 0.25  # the largest q-value in the table
KINDS = {"gain": 1, "loss": -1, "amplification": 2, "deep_loss": -2}
COLUMNS = {
    **{"group": str, "kind": str, "chrom": str, "start": int, "end": int},
    **{"peak_start": int, "peak_end": int, "n_carriers": int, "frequency": float, "q": float},
    **{"carriers": str},
}


def recurrent_peaks(
    steps: Steps,
    stretches: pd.DataFrame,
    members: dict[str, Ints],
    sample_names: list[str],
    settings: Settings,
) -> pd.DataFrame:
    rows, names = [], np.array(sample_names)
    chrom, start, end, sizes = (stretches[name].to_numpy() for name in stretches)
    for group, samples in members.items():
        levels = steps.levels[np.ix_(samples, stretches.index)]
        calls = call_codes(levels, settings.thresholds)
        for number, (kind, code) in enumerate(KINDS.items()):
            altered = calls * np.sign(code) >= abs(code)
            rng = np.random.default_rng([settings.seed, number])
            for (left, first, last, right), carriers, q in score_peaks(altered, chrom, sizes, rng):
                share = len(carriers) / np.isfinite(levels[:, first]).sum()
                place = chrom[first], start[left], end[right], start[first], end[last]
                found = len(carriers), share, q, name_list(names[samples[carriers]])
                if q <= REPORTED:
                    rows.append((group, kind, *place, *found))
    return pd.DataFrame(rows, columns=list(COLUMNS)).astype(COLUMNS)


Peak = tuple[tuple[int, int, int, int], Ints]


def score_peaks(
    altered: Flags, chrom: Ints, sizes: Ints, rng: np.random.Generator
) -> list[tuple[tuple[int, int, int, int], Ints, float]]:
    """The peaks of L x R calls on stretches of `sizes` probes, with carriers and q-values."""
    peaks = [
        (tuple(at + columns[0] for at in bounds), carriers)
        for columns in np.split(np.arange(len(chrom)), np.flatnonzero(chrom[1:] != chrom[:-1]) + 1)
        for bounds, carriers in _peel(altered[:, columns])
    ]
    if not peaks:
        return []
    heights = np.bincount([len(carriers) for _, carriers in peaks], minlength=len(altered) + 1)
    as_high = heights[::-1].cumsum()[::-1]
    rates = _chance_peaks(altered, sizes, rng) / np.maximum(as_high, 1)
    rates[:2] = 1  # One tumour is no recurrence.
    q = np.minimum.accumulate(rates)
    return sorted(((b, c, float(q[len(c)])) for b, c in peaks), key=lambda peak: peak[0])


def _peel(altered: Flags) -> Iterator[Peak]:
    """Take the highest peak of a chromosome, remove the events that make it, and repeat.

    A peak's bounds are those where all but one of its carriers are altered, round those where
    all are.
    """
    while altered.size and (counts := altered.sum(axis=0)).max() > 1:
        top = int(counts.argmax())
        carriers = np.flatnonzero(altered[:, top])
        gaps = (~altered[carriers]).cumsum(axis=1)
        events = altered[carriers] & (gaps == gaps[:, top, None])
        overlap = events.sum(axis=0)
        core, wide = (np.flatnonzero(overlap >= len(carriers) - spare) for spare in (0, 1))
        yield (wide[0], core[0], core[-1], wide[-1]), carriers
        altered[carriers] &= ~events


def _chance_peaks(altered: Flags, sizes: Ints, rng: np.random.Generator) -> Floats:
    """For each height, how many peaks reach it after random shifts, on average."""
    steps = altered.astype(np.int8) - np.roll(altered, 1, axis=1)
    sample, stretch = np.nonzero(steps)
    n, rises = sizes.sum(), steps[sample, stretch] > 0
    places = (sizes.cumsum() - sizes)[stretch]
    reached = np.ones(len(altered) + 1)  # The genome as observed is one of the shifts.
    batch = max(1, min(SHIFTS, 1_000_000 // (len(places) + len(altered))))
    for done in range(0, SHIFTS, batch):
        shifts = rng.integers(n, size=(min(batch, SHIFTS - done), len(altered)))
        last = sizes.cumsum().searchsorted(n - 1 - shifts, side="right")
        before = altered[np.arange(len(altered)), last].sum(axis=1, keepdims=True)
        up = np.sort((places + shifts[:, sample]) % n * 2 + rises) & 1  # Falls go before rises.
        heights = before + (2 * up - 1).cumsum(axis=1)
        reached += np.bincount((heights * up).ravel(), minlength=len(reached))
        # A height that is held all round the circle is never risen to.
        lowest = heights.min(axis=1) if len(places) else before[:, 0]
        reached += np.bincount(lowest, minlength=len(reached))[::-1].cumsum()[::-1]
    return reached / (SHIFTS + 1)
