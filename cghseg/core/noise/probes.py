"""Single probes that stand out across a whole cohort: faulty ones, and recurrent events.

Segments span two probes or more, so a change confined to one probe can be told from an outlier
only by its recurrence. Matrices are L x n and hold every sample, whatever its group.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.core.jit import kernel
from cghseg.core.noise.medians import running_median
from cghseg.core.noise.outliers import CLIP, FOCAL, LEVEL

FEWEST_TO_FLAG = 5  # observed samples; "most" means little among fewer
FEWEST_CARRIERS = 3
CLEAR = 4.0  # noise SDs from the running median


class LoneEvents(NamedTuple):
    probes: Ints  # with a recurrent event of their own
    carried: Flags  # L x probes


@dataclass(frozen=True)
class OddProbes:
    flagged: Ints  # probes that are off in most samples
    offsets: Floats  # their median distance from the probes around them
    excess: Floats  # L x flagged: the offset, or less of it in a sample that is less off
    events: LoneEvents

    def correct(self, values: Floats, samples: Ints) -> None:
        """Take the excess off the flagged probes of these samples' values, in place."""
        values[:, self.flagged] -= self.excess[samples]


def find_odd_probes(values: Floats, edges: Ints, sd: Floats, baseline: Floats) -> OddProbes:
    """Screen a chromosome, given each sample's noise SD and its genome-wide median."""
    around = running_median(values)
    sizes, counts = np.empty(values.shape), np.zeros((7, values.shape[1]), np.int32)
    _deviations(values, around, sd, sizes, counts)
    observed = counts[0]
    lone = np.intersect1d(edges, edges - 1)  # probes with a position of their own
    flagged, events, carried = [], [], [np.empty((len(values), 0), bool)]
    for sign, (leaning, beyond, clearly) in (1, counts[1:4]), (-1, counts[4:]):
        most, leans = (
            (2 * count > observed) & (observed >= FEWEST_TO_FLAG) for count in (beyond, leaning)
        )
        flagged.append(np.flatnonzero(most & ~_in_run_of_three(leans)))
        some = np.flatnonzero(clearly)
        sample, column = np.nonzero(sign * sizes[:, some] > CLEAR)
        probe = some[column]
        size = sign * sizes[sample, probe]
        within = sign * (around[sample, probe] - baseline[sample]) > CLIP * sd[sample]
        alone = ~_beside(sizes, sample, probe, sign, size / 2)
        clear, nested, deep = (
            np.bincount(probes, minlength=len(most))
            for probes in (probe, probe[within & alone], probe[(size > FOCAL) & alone])
        )
        # Homozygous deletions and amplifications mostly lie within a broader loss or gain.
        real = lone[((_recurs(nested, clear) | _recurs(deep, clear)) & ~most)[lone]]
        within = sign * (around[:, real] - baseline[:, None]) > CLIP * sd[:, None]
        events.append(real)
        carried.append(sign * sizes[:, real] > np.where(within, CLIP, CLEAR))
    faulty = np.sort(np.concatenate(flagged))
    distances = sizes[:, faulty] * sd[:, None]
    offsets = np.nanmedian(distances, axis=0) if len(faulty) else sd[:0]
    excess = offsets * (distances / offsets).clip(0, 1)
    return OddProbes(
        faulty, offsets, excess, LoneEvents(np.concatenate(events), np.hstack(carried))
    )


@kernel
def _deviations(values: Floats, around: Floats, sd: Floats, sizes: Floats, counts: Ints) -> None:
    """Fill L x n `sizes`, in SDs. At each probe, count the samples that are observed; those above
    by half of CLIP, by CLIP and by CLEAR; and those below by as much.
    """
    for j in range(len(values)):
        own = sizes[j]
        for i in range(len(own)):
            own[i] = (values[j, i] - around[j, i]) / sd[j]
            counts[0, i] += own[i] == own[i]
        for k, least in enumerate((CLIP / 2, CLIP, CLEAR)):
            above, below = counts[1 + k], counts[4 + k]
            for i in range(len(own)):
                above[i] += own[i] > least
                below[i] += own[i] < -least


def _recurs(carriers: Ints, clear: Ints) -> Flags:
    """Whether carriers are most of those clearly off, and too many to be outliers that coincide."""
    count, expected = np.maximum(carriers, 1), (carriers.sum() - carriers + 1) / len(carriers)
    surprise = count * np.log(count / expected) - count + expected  # Chernoff's bound on Poisson
    rare = (count > expected) & (surprise > np.log(len(carriers) / LEVEL))
    return rare & (carriers >= FEWEST_CARRIERS) & (2 * carriers > clear)


def _in_run_of_three(marks: Flags) -> Flags:
    padded = np.pad(marks, 2)
    threes = padded[:-2] & padded[1:-1] & padded[2:]
    return threes[:-2] | threes[1:-1] | threes[2:]


def _beside(sizes: Floats, sample: Ints, probe: Ints, sign: int, least: Floats) -> Flags:
    """Whether either neighbour of each cell deviates the same way by more than `least`."""
    last = sizes.shape[1] - 1
    before = (sign * sizes[sample, probe - 1] > least) & (probe > 0)
    return before | (sign * sizes[sample, np.minimum(probe + 1, last)] > least) & (probe < last)
