"""Choosing one sample's heterozygous markers, and freeing their frequencies of the platform's bias.

`by_germline` and `without_germline` return each marker's distance from a half, with NaN where it
is homozygous.
"""

import numpy as np

from cghseg.core.arrays import MAD, Flags, Floats, Ints
from cghseg.parameters.alleles import AlleleParameters

ENOUGH = 100  # markers from which a platform's traits are measured
FEWEST = 20  # markers from which a share is taken
CLEARLY_HOMOZYGOUS = 0.3  # from a half
BALANCED = 0.1  # from a half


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
    in_normal = normal - centre
    slope = np.clip((values - centre) @ in_normal / (errors @ in_normal + 1e-12), 0, 1)
    distances = np.full(len(tumour), np.nan)
    distances[is_het] = (values - centre - slope * errors) / _compression(germline, params)
    return distances


def are_two_people(
    tumour: Floats, germline: Floats, every: Floats, params: AlleleParameters
) -> bool:
    """`germline` is the normal at the tumour's markers, and `every` at all of its own.

    A tumour has no reference allele where its normal has none. The other way round proves nothing,
    since a caller lists the sites of somatic variants for that very reason.
    """
    limit = max(heterozygous_limit(every, params), CLEARLY_HOMOZYGOUS)
    is_homozygous = (germline - 0.5 > limit) & np.isfinite(tumour)
    if is_homozygous.sum() >= FEWEST:
        return bool(np.mean(tumour[is_homozygous] < 0.5 + BALANCED) > params.most_discordant)
    # The normal's heterozygous markers are in the tumour too, but for whole stretches of them.
    is_het = np.abs(germline - 0.5) <= params.germline_reach
    neighbours = _beside_balanced(tumour[is_het])
    is_lost = neighbours > CLEARLY_HOMOZYGOUS
    if not len(_homozygous(tumour, params)) and not len(_homozygous(every, params)):
        is_lost = np.isnan(germline[np.abs(tumour - 0.5) < BALANCED])  # Both list only those.
    return len(is_lost) >= FEWEST and bool(is_lost.mean() > params.most_unshared)


def without_germline(
    tumour: Floats, chroms: Ints, is_autosomal: Flags, params: AlleleParameters
) -> tuple[Floats, Ints]:
    """Also the first and the last marker of each run of homozygosity.

    In a pure tumour, a lost allele leaves nothing heterozygous. So in such a run, the least
    extreme markers are kept, at the rate at which markers are heterozygous elsewhere.
    """
    distances, seen = tumour - 0.5, np.flatnonzero(np.isfinite(tumour))
    folded = np.abs(distances[seen])
    if not len(_homozygous(tumour, params)):  # The file lists heterozygous markers alone.
        return distances, np.empty((0, 2), np.int64)
    limit = heterozygous_limit(tumour, params)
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
    return distances / _compression(tumour, params), np.array(runs, np.int64).reshape(-1, 2)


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


def _beside_balanced(frequencies: Floats) -> Floats:
    """The distance from a half of each marker that follows a balanced one."""
    folded = np.abs(frequencies[np.isfinite(frequencies)] - 0.5)
    return folded[1:][folded[:-1] < BALANCED]


def _homozygous(frequencies: Floats, params: AlleleParameters) -> Floats:
    """The distances from a half of markers that must be homozygous; none if the file lacks them.

    They lie scattered among the balanced markers, whereas those that lost an allele come in runs.
    """
    folded = _beside_balanced(frequencies)
    if len(folded) < FEWEST:
        folded = np.abs(frequencies[np.isfinite(frequencies)] - 0.5)
    far = folded[folded > CLEARLY_HOMOZYGOUS]
    return far if len(far) > params.most_discordant * len(folded) else far[:0]


def heterozygous_limit(frequencies: Floats, params: AlleleParameters) -> float:
    """The distance from a half within which a marker has both alleles, given the others' noise."""
    if not len(far := _homozygous(frequencies, params)):
        return params.furthest_heterozygous
    spread = np.median(np.abs(far - np.median(far))) / MAD
    limit = np.median(far) - params.homozygous_z * spread
    return float(np.clip(limit, params.germline_reach, params.furthest_heterozygous))


def _compression(frequencies: Floats, params: AlleleParameters) -> float:
    """On some arrays, even homozygous markers lie well short of 0 and 1."""
    far = _homozygous(frequencies, params)
    return float(2 * np.median(far)) if len(far) >= ENOUGH else 1.0
