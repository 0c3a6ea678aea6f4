"""Applying a stored reference to new samples, each of which is then segmented alone."""

from collections.abc import Iterator

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.noise.patterns import fit_loadings, fitted_noise
from cghseg.core.refine.alternating_fit import Known, Observed
from cghseg.core.refine.other_samples import from_counts
from cghseg.data.genome import autosomes_or_all
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.errors import counted, listing
from cghseg.parameters import Parameters
from cghseg.parameters.reference import ReferenceParameters


def reference_loadings(
    ratios: Ratios, reference: Platform, params: Parameters
) -> tuple[Floats, Floats]:
    """L x k loadings on the reference's noise, and the share of each sample's that they explain."""
    patterns, chroms = reference.patterns, ratios.probes.chroms
    rows, weights = ratios.probes.rows_on(autosomes_or_all(chroms)), reference.column("weight")
    limit = params.noise.outlier_limit
    fits = [fit_loadings(values, weights, patterns, rows, limit) for values in ratios.values]
    return np.array([loadings for loadings, _ in fits]), np.array([share for _, share in fits])


def known_on(
    reference: Platform,
    rows: slice,
    observed: Observed,
    loadings: Floats,
    probes: int,
    params: Parameters,
) -> Known:
    """What the reference knows of some of its rows, for one sample with these loadings."""

    def sides(*names: str) -> Floats:
        return np.column_stack([reference.column(name, rows) for name in names])

    tumours, weights = reference.summary["n_tumours"], reference.column("weight", rows)
    carriers, inside = np.zeros((len(weights), 2), int), observed.boundaries[1:-1]
    carriers[inside] = (sides("fall_freq", "rise_freq")[inside] * tumours).round()
    limits = params.breakpoints.single_probe_amplitude / np.sqrt(weights[:, None])
    return Known(
        noise=fitted_noise(loadings, reference.patterns[:, rows]),
        weights=np.isfinite(observed.values) * np.asarray(observed.weights),
        shared=from_counts(carriers, tumours, probes, params.breakpoints),
        single_probe_limits=np.where(sides("single_loss_freq", "single_gain_freq"), limits, np.inf),
    )


def mismatch_warnings(
    ratios: Ratios, sd: Floats, explained: Floats, reference: Platform, params: ReferenceParameters
) -> Iterator[str]:
    yield from size_warnings(reference, params)
    if (source := reference.summary.get("gc_source")) and not ratios.correction.gc_source:
        yield (
            f"The reference was corrected for the GC content of {source}, and these samples were "
            "not, so their waves will stay. Give the same --gc or --genome here."
        )
    (low, _, high), shared = reference.summary["noise"], reference.summary["shared_noise"]
    names = np.array(ratios.samples, object)
    if (odd := (sd < low / params.noise_ratio) | (sd > high * params.noise_ratio)).any():
        yield (
            f"The noise of {listing(names[odd])} is far outside the reference's usual range of "
            f"{low:.2f} to {high:.2f}. The reference may help little, and the calls may be less "
            "reliable. Check the array and how it was normalised."
        )
    unlike = explained < params.explained_ratio * shared
    # What the reference's samples share may have gone with the correction.
    are_comparable = bool(source) == bool(ratios.correction.gc_source) and reference.depths is None
    if are_comparable and shared >= params.min_explained and unlike.any():
        yield (
            f"The noise of {listing(names[unlike])} does not follow the pattern that the "
            "reference's samples share, so little of it could be removed. Check that these "
            "samples were processed in the same way, or build a reference from samples that were."
        )


def size_warnings(reference: Platform, params: ReferenceParameters) -> Iterator[str]:
    if (count := reference.n_samples) < params.enough_samples:
        yield (
            f"The reference was built from only {counted(count, 'sample')}, so it removes little "
            f"noise and knows few breakpoints. Build it from {params.enough_samples} or more."
        )
