"""Correcting each sample for GC content, and read counts for mappability and normals too."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints, Map, observed_medians
from cghseg.core.parallel import choose_jobs, threads
from cghseg.core.progress import Tally
from cghseg.core.refine import covariates
from cghseg.core.refine.covariates import COARSE_KNOTS, FINE_KNOTS, MOST_PROBES, Design
from cghseg.data.counts import summed, usual_counts
from cghseg.data.gc_content import bins_of
from cghseg.data.genome import autosomes_or_all
from cghseg.data.ratios import LEAST_WEIGHT, Correction, Ratios
from cghseg.parameters import Parameters
from cghseg.segmentation.gc_sources import GcSources
from cghseg.segmentation.request import Request
from cghseg.segmentation.usable_bins import normal_profile, usable_bins

FLANK_DIVISORS = 20, 4, 1
MOST_WEIGHT = 2  # In a bin with many reads, other noise than that of counting takes over.


def corrected(ratios: Ratios, sources: GcSources, request: Request) -> Ratios:
    """The ratios of the whole genome, and of any normals, less what follows the covariates.

    No sample's correction depends on another tumour. For read counts, the depth of the normals, or
    the one that a reference has stored, is one more covariate.
    """
    if ratios.counts is None and not sources.uses_gc:
        return ratios
    params = request.params
    if ratios.counts is not None and not ratios.reference:  # A reference fixes the bins.
        ratios = summed(ratios, sources.resolution)
    probes, is_usable, notes = ratios.probes, np.ones(len(ratios.probes), bool), list[str]()
    if ratios.counts is not None:
        is_usable, notes = usable_bins(ratios, sources, params.correction)
    rows = probes.rows_on(autosomes_or_all(probes.chroms))
    rows = rows[is_usable[rows]]
    rows = rows[:: 1 + len(rows) // MOST_PROBES]
    terms = np.vstack(list(_terms(ratios, sources, rows, params)))
    with threads(choose_jobs(request.inputs.jobs, len(probes))) as each:
        regression, profiles = Regression(terms, rows, is_usable, params, each), []
        normals = ratios.normals and regression.applied(ratios.normals, [])
        if ratios.reference and (depths := ratios.reference.depths) is not None:
            profiles = [np.nan_to_num(depths)]
        elif normals and ratios.counts is not None:
            profiles = [normal_profile(normals, slice(None))]
            # No normal may be corrected by itself, so each half of them takes the other's profile.
            halves = [normal_profile(normals, slice(first, None, 2)) for first in (1, 0)]
            normals = regression.applied(normals.as_read(), halves)
        tumours = regression.applied(ratios, profiles)
    name = sources.gc.name if sources.gc and sources.uses_gc else None
    if name:
        notes.append(f"Each sample was corrected for the GC content of {name}.")
    correction = Correction(name, sources.identity, bool(sources.files), tuple(notes))
    files = ratios.sources + sources.files
    return replace(tumours, normals=normals, sources=files, correction=correction)


def _terms(ratios: Ratios, sources: GcSources, rows: Ints, params: Parameters) -> Iterator[Floats]:
    bins = bins_of(ratios)
    yield np.empty((0, len(bins)), np.float32)
    if sources.uses_gc and sources.gc and sources.flanking_gc:
        # A user's table may be 0-based, so each probe reaches one base further.
        [at_probes] = sources.gc.means("gc", bins, flanks=(1,))
        yield covariates.spline_terms(at_probes, FINE_KNOTS, rows)
        flanks = tuple(params.correction.widest_flank // divisor for divisor in FLANK_DIVISORS)
        for means in sources.flanking_gc.means("gc", bins, flanks):
            yield covariates.spline_terms(means, COARSE_KNOTS, rows)
    if sources.mappability:
        shares = sources.mappability.means("mappability", bins)[0]
        yield covariates.spline_terms(shares, FINE_KNOTS, rows)


@dataclass(frozen=True)
class Regression:
    """What is the same for every sample."""

    terms: Floats  # k x n
    rows: Ints  # the probes that it is fitted to
    is_usable: Flags
    params: Parameters
    each: Map

    def applied(self, ratios: Ratios, profiles: list[Floats]) -> Ratios:
        """The samples take turns at the `profiles` of the normals, as one more term."""
        values, rows = np.where(self.is_usable, ratios.values, np.nan), self.rows
        weights = ratios.weights if ratios.counts is None else np.ones(values.shape, np.float32)
        terms = [np.vstack([self.terms, profile], dtype=np.float32) for profile in profiles]
        chrom = ratios.probes.chrom_numbers[rows]
        designs = [(part, Design.of(part[:, rows], chrom)) for part in terms or [self.terms]]

        tally = Tally("Correcting", len(values))

        def correct(j: int) -> None:
            everywhere, design = designs[j % len(designs)]
            fitted = design.fit_slopes(values[j, rows], self.params) @ everywhere
            values[j] -= fitted
            if weights is not None and ratios.counts is not None:
                values[j] -= observed_medians(values[j, rows, None])[0] if len(rows) else 0
                weights[j] = self._weights(ratios, j, fitted)
            tally.add()

        list(self.each(correct, range(len(values))))
        return replace(ratios, values=values, uncorrected=ratios.values, weights=weights)

    def _weights(self, ratios: Ratios, j: int, fitted: Floats) -> Floats:
        """The reads that each bin would have with no change in copy number, over the median."""
        assert ratios.counts is not None and ratios.bins is not None
        expected = usual_counts(ratios.counts[j], ratios.bins) * 2**fitted
        if ratios.normal_counts is not None and (ratios.normal_counts[j] > 0).any():
            expected = ratios.normal_counts[j]
        usual = expected[self.is_usable & (expected > 0)]
        weights = np.nan_to_num(expected / (np.median(usual) if len(usual) else 1), nan=1)
        return weights.clip(LEAST_WEIGHT, MOST_WEIGHT)
