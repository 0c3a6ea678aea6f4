"""Applying a stored reference to new samples, each of which is then segmented alone."""

from collections.abc import Iterator

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.core.noise.patterns import fit_loadings, fitted_noise
from cghseg.core.refine.alternating_fit import Known
from cghseg.data.genome import autosomes_or_all
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.errors import counted, listing
from cghseg.parameters import Parameters, ReferenceParameters


def reference_loadings(
    ratios: Ratios, reference: Platform, params: Parameters
) -> tuple[Floats, Floats]:
    """L x k loadings on the reference's noise, and the share of each sample's that they explain."""
    patterns, chroms = reference.patterns, ratios.probes.chroms
    rows, weights = ratios.probes.rows_on(autosomes_or_all(chroms)), reference.column("weight")
    fits = [
        fit_loadings(own, weights, patterns, rows, params.noise.residual_limit)
        for own in ratios.values
    ]
    return np.array([loadings for loadings, _ in fits]), np.array([share for _, share in fits])


def known_on(reference: Platform, rows: slice, loadings: Floats, params: Parameters) -> Known:
    """What the reference knows of some of its rows, for samples with these loadings."""
    tumours = max(reference.summary["n_tumours"], 1)
    shares = np.c_[reference.column("fall_freq", rows), reference.column("rise_freq", rows)]
    shares[0] = 0
    # One carrier is discounted, as two private breakpoints may coincide.
    shares = (shares * tumours - 1).clip(0) / (tumours + 1)
    odds = 2 * params.breakpoints.shared_boost * shares / (1 - shares)
    single = np.c_[
        reference.column("single_loss_freq", rows), reference.column("single_gain_freq", rows)
    ]
    return Known(fitted_noise(loadings, reference.patterns[:, rows]), odds, single > 0)


def mismatch_warnings(
    samples: list[str],
    sd: Floats,
    explained: Floats,
    reference: Platform,
    params: ReferenceParameters,
) -> Iterator[str]:
    yield from size_warnings(reference, params)
    (low, _, high), shared = reference.summary["noise"], reference.summary["shared_noise"]
    names = np.array(samples, object)
    if (odd := (sd < low / params.noise_ratio) | (sd > high * params.noise_ratio)).any():
        yield (
            f"The noise of {listing(names[odd])} is far outside the reference's usual range of "
            f"{low:.2f} to {high:.2f}. The reference may help little, and the calls may be less "
            "reliable. Check the array and how it was normalised."
        )
    unlike = explained < params.explained_ratio * shared
    if shared >= params.min_explained and unlike.any():
        yield (
            f"The noise of {listing(names[unlike])} does not follow the pattern that the "
            "reference's samples share, so little of it could be removed. Check that these "
            "samples were processed in the same way, or build a reference from samples that were."
        )


def size_warnings(reference: Platform, params: ReferenceParameters) -> Iterator[str]:
    count = reference.summary["n_tumours"] + reference.summary["n_normals"]
    if count < params.enough_samples:
        yield (
            f"The reference was built from only {counted(count, 'sample')}, so it removes little "
            f"noise and knows few breakpoints. Build it from {params.enough_samples} or more."
        )
