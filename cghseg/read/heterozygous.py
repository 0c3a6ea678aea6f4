"""Choosing one sample's heterozygous markers, and freeing their frequencies of the platform's bias.

Both functions return each marker's distance from a half, with NaN where it is homozygous.
"""

import numpy as np

from cghseg.core.arrays import MAD, Flags, Floats, Ints
from cghseg.parameters import AlleleParameters

ENOUGH = 100  # markers from which a platform's traits are measured
CLEARLY_HOMOZYGOUS = 0.3  # from a half
FURTHEST_HETEROZYGOUS = 0.44


def by_germline(tumour: Floats, germline: Floats, params: AlleleParameters) -> Floats:
    """On an array, a marker's error is much the same in the normal, and is taken off.

    That is TumorBoost (Bengtsson et al. 2010). Counts of reads share no such error, so the part to
    take off is estimated by regression.
    """
    is_het = (np.abs(germline - 0.5) <= params.germline_reach) & np.isfinite(tumour)
    if is_het.sum() < ENOUGH:
        return np.where(is_het, tumour - 0.5, np.nan)
    values, normal, centre = tumour[is_het], germline[is_het], np.median(germline[is_het])
    # The error shrinks as the tumour's frequency nears 0 or 1.
    errors = (normal - centre) * np.minimum(values / normal, (1 - values) / (1 - normal))
    slope = np.clip(
        (values - centre) @ (normal - centre) / (errors @ (normal - centre) + 1e-12), 0, 1
    )
    distances = np.full(len(tumour), np.nan)
    distances[is_het] = (values - centre - slope * errors) / _compression(germline)
    return distances


def discordance(tumour: Floats, germline: Floats) -> float:
    """How many of the normal's homozygous markers have the other allele in the tumour, as a share.

    It is NaN if there are too few. Only the rarer genotype counts, as two people share the other.
    """
    shares = []
    for side in -1, 1:
        is_homozygous = (side * (germline - 0.5) > CLEARLY_HOMOZYGOUS) & np.isfinite(tumour)
        if is_homozygous.sum() >= ENOUGH:
            shares.append(np.mean(side * (tumour[is_homozygous] - 0.5) < 0.1))
    return float(max(shares, default=np.nan))


def without_germline(
    tumour: Floats, chroms: Ints, is_autosomal: Flags, params: AlleleParameters
) -> tuple[Floats, Ints]:
    """Also the first and the last marker of each run of homozygosity.

    In a pure tumour, a lost allele leaves nothing heterozygous. So in such a run, the least
    extreme markers are kept, at the rate at which markers are heterozygous elsewhere.
    """
    distances, seen = tumour - 0.5, np.flatnonzero(np.isfinite(tumour))
    folded = np.abs(distances[seen])
    far = folded[folded > CLEARLY_HOMOZYGOUS]
    if len(far) < len(folded) / 3:  # The file lists heterozygous markers alone.
        return distances, np.empty((0, 2), np.int64)
    centre = np.median(far) if len(far) else 0.5
    spread = np.median(np.abs(far - centre)) / MAD if len(far) else 0.0
    limit = centre - params.homozygous_z * spread
    limit = np.clip(limit, params.germline_reach, FURTHEST_HETEROZYGOUS)
    is_het = folded < limit
    if is_het.any():  # A homozygous marker that strays inwards stands far out from its neighbours.
        from cghseg.core.noise.medians import running_median  # Other input need not wait for numba.

        inner = folded[is_het]
        usual = running_median(inner[None].astype(np.float32))[0]
        is_het[is_het] = (inner < CLEARLY_HOMOZYGOUS) | (inner - usual < params.germline_reach)
    kept, runs, is_clear = is_het.copy(), [], is_het & (folded < CLEARLY_HOMOZYGOUS)
    for first, end in _runs(is_clear, chroms[seen], is_autosomal[seen], params):
        run = folded[first:end]
        kept[first:end] = run.argsort(kind="stable").argsort() < is_het.mean() * len(run)
        if np.median(run[kept[first:end]]) > limit:
            runs.append(seen[[first, end - 1]])
    if is_het.sum() >= ENOUGH:  # The dyes, or the mapping of reads, favour one allele.
        central = distances[seen[folded < params.germline_reach]]
        distances -= np.median(central) if len(central) >= ENOUGH else 0
    distances[seen[~kept]] = np.nan
    return distances / _compression(tumour), np.array(runs, np.int64).reshape(-1, 2)


def _runs(
    is_het: Flags, chroms: Ints, is_autosomal: Flags, params: AlleleParameters
) -> list[tuple[int, int]]:
    """The runs of homozygous markers. One stray heterozygous marker does not end a run."""
    if is_het.all() or not is_het.any():
        return []
    width = int(np.ceil(1.5 * np.log(params.run_probability) / np.log1p(-is_het.mean())))
    counts = np.r_[0, is_het.cumsum()]
    starts = np.flatnonzero(counts[width:] - counts[:-width] <= 1)
    starts = starts[(chroms[starts] == chroms[starts + width - 1]) & is_autosomal[starts]]
    joined = np.split(starts, 1 + np.flatnonzero(np.diff(starts) >= width))
    return [(run[0], run[-1] + width) for run in joined if len(run)]


def _compression(frequencies: Floats) -> float:
    """On some arrays, even homozygous markers lie well short of 0 and 1."""
    folded = np.abs(frequencies - 0.5)
    far = folded[folded > CLEARLY_HOMOZYGOUS]
    is_measured = len(far) >= max(ENOUGH, np.isfinite(folded).sum() / 3)
    return float(2 * np.median(far)) if is_measured else 1.0
