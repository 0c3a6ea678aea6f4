"""All that is estimated from the whole genome before any one chromosome is segmented."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, allowed_boundaries
from cghseg.core.means import segment_means
from cghseg.core.noise.alleles import marker_noise
from cghseg.core.progress import Tally
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.calibration import FittedModel, choose_stretches, learn
from cghseg.core.refine.coarse_fit import CoarseFit, coarse_fit
from cghseg.data.genome import autosomes_or_all
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import noise_levels
from cghseg.parameters import Parameters
from cghseg.segmentation.neutral_level import neutral_levels
from cghseg.segmentation.reference_use import known_on, reference_loadings
from cghseg.segmentation.sex import measure_sex_chromosomes

MOST_BINS = 2500  # of the coarse fit


@dataclass(frozen=True)
class Pool:
    """Samples that are fitted together: a group, the whole cohort, or the normals."""

    samples: Ints
    rows: Ints  # those, and then any normals that they learn from
    fitted: FittedModel
    overview: CoarseFit  # of the chromosomes that `Model.ordinary` lists


@dataclass(frozen=True)
class Model:
    """Its arrays have a row for each sample, and then one for each normal."""

    genome: list[str]  # every chromosome of the input
    n_probes: int  # on all of those
    sd: Floats  # the probe-to-probe noise
    neutral: Floats  # the estimated neutral level
    fingerprint: str  # of the data, whatever file they came from
    sex_levels: Floats  # of X and of Y, or NaN
    loadings: Floats  # on the noise of a stored reference, if there is one
    explained: Floats  # the share of each sample's noise that those remove
    allele_sd: Floats  # the noise of the tumours' B-allele frequencies, if they have any
    pools: list[Pool]

    @cached_property
    def ordinary(self) -> list[str]:
        """The autosomes, or every chromosome if there are none."""
        return autosomes_or_all(self.genome)

    def knows(self, samples: Ints) -> bool:
        return tuple(samples) in self._by_samples

    def pool_of(self, samples: Ints) -> Pool:
        return self._by_samples[tuple(samples)]

    @cached_property
    def _by_samples(self) -> dict[tuple[int, ...], Pool]:
        return {tuple(pool.samples): pool for pool in self.pools}


def normal_rows(ratios: Ratios) -> Ints:
    """Where the normals are in `Ratios.with_normals`."""
    return len(ratios.samples) + np.arange(len(ratios.normals.samples) if ratios.normals else 0)


def observed(ratios: Ratios, samples: Ints, rows: slice) -> Observed:
    boundaries = allowed_boundaries(rows.stop - rows.start, ratios.probes.positions[rows])
    values, weights = np.ascontiguousarray(ratios.values[samples, rows]), ratios.weights
    weights = None if weights is None else np.ascontiguousarray(weights[samples, rows])
    if reference := ratios.reference:
        given = np.ones(values.shape, np.float32) if weights is None else weights
        weights = given * reference.column("weight", rows).astype(np.float32)
    return Observed(values, weights, boundaries)


def fit_model(
    tumours: Ratios, pools: Sequence[Ints], sets: Sequence[Ints], params: Parameters, each: Map
) -> Model:
    """Fit each pool of samples. The fit of one does not depend on which others are given."""
    loadings: Floats = np.empty(0)
    explained: Floats = np.empty(0)
    if tumours.reference:
        loadings, explained = reference_loadings(tumours, tumours.reference, params)
    ratios, normals = tumours.with_normals(), normal_rows(tumours)
    members = [(samples, np.r_[samples, normals]) for samples in pools]
    if len(normals):
        members.append((normals, normals))
    tally = Tally("Learning the noise", sum(len(samples) for samples, _ in members))
    as_read = [part.as_read().matrices for part in (tumours, tumours.normals) if part]
    measured = (row for part in as_read for matrix in part.values() for row in matrix)
    digests = each(_digest, [ratios.probes.positions, *measured])  # Threads start on these at once.
    chroms, sd = ratios.probes.chroms, np.fmax(noise_levels(ratios), LEAST_SD)
    spans = [ratios.probes.spans[chrom] for chrom in autosomes_or_all(chroms)]
    neutral = neutral_levels(ratios, sd, params.calls, sets)
    alleles = [tumours.matrices.get(name, np.empty(0)) for name in ("baf", "n_het")]
    model = Model(
        genome=ratios.probes.chroms,
        n_probes=len(ratios.probes),
        sd=sd,
        neutral=neutral,
        fingerprint=_fingerprint(tumours, digests),
        sex_levels=measure_sex_chromosomes(ratios, neutral),
        loadings=loadings,
        explained=explained,
        allele_sd=np.array([marker_noise(*sample) for sample in zip(*alleles)]),
        pools=[],
    )
    bounds = np.array([0, *(span.stop for span in ratios.probes.spans.values())])
    stretches = choose_stretches(bounds, 1 if tumours.reference else len(neutral))
    width = -(-sum(span.stop - span.start for span in spans) // MOST_BINS)
    edges = [np.r_[span.start : span.stop : width, span.stop] for span in spans]
    for samples, rows in members:
        parts = [observed(ratios, rows, stretch) for stretch in stretches]
        stored = [
            known_on(tumours.reference, stretch, part, loadings[rows], model.n_probes, params)
            for stretch, part in zip(stretches, parts)
            if tumours.reference
        ]
        fitted = learn(parts, stored, neutral[samples], params, each)
        bins = list(each(partial(segment_means, ratios.values, rows=samples), edges))
        coarse = coarse_fit([means for means, _ in bins], width, fitted, params, each)
        model.pools.append(Pool(samples, rows, fitted, coarse))
        tally.add(len(samples))
    return model


def _fingerprint(ratios: Ratios, digests: Iterable[bytes]) -> str:
    names = repr((ratios.probes.spans, ratios.sheet.to_dict("list"))) + ratios.correction.identity
    names += ratios.reference.checksum if ratios.reference else ""
    return hashlib.sha256(names.encode() + b"".join(digests)).hexdigest()


def _digest(row: Floats) -> bytes:
    """Rounded, as processors differ in a logarithm's last bit, and in the bits of NaN."""
    rounded = np.fmax(np.rint(row * 2.0**20, dtype=float), -1e300) + 0.0
    return hashlib.sha256(rounded.data).digest()
