"""All that is estimated from the whole genome before any one chromosome is segmented."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cghseg.core.arrays import LEAST_SD, Floats, Ints, Map, allowed_boundaries
from cghseg.core.progress import Progress, Tally
from cghseg.core.refine.alternating_fit import Observed
from cghseg.core.refine.calibration import PASSES, FittedModel, choose_stretches, learn
from cghseg.core.refine.coarse_fit import CoarseFit, coarse_fit
from cghseg.data.genome import autosomes
from cghseg.data.ratios import Ratios
from cghseg.data.sample_measures import neutral_levels, noise_levels
from cghseg.parameters import Parameters
from cghseg.segmentation.sex import measure_sex_chromosomes, normal_centres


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
    sd: Floats  # the probe-to-probe noise
    neutral: Floats  # the commonest level
    centres: Floats  # that, or 0 where there are too few chromosomes to trust it
    fingerprint: str  # of the data, whatever file they came from
    sex_levels: Floats  # of X and of Y, or NaN
    pools: list[Pool]

    @property
    def ordinary(self) -> list[str]:
        """The autosomes, or every chromosome if there are none."""
        return autosomes(self.genome) or self.genome

    def knows(self, samples: Ints) -> bool:
        return any(np.array_equal(pool.samples, samples) for pool in self.pools)

    def pool_of(self, samples: Ints) -> Pool:
        return next(pool for pool in self.pools if np.array_equal(pool.samples, samples))


def normal_rows(ratios: Ratios) -> Ints:
    """Where the normals are in `Ratios.with_normals`."""
    return len(ratios.samples) + np.arange(len(ratios.normals.samples) if ratios.normals else 0)


def observed(ratios: Ratios, samples: Ints, rows: slice) -> Observed:
    boundaries = allowed_boundaries(rows.stop - rows.start, ratios.probes.positions[rows])
    weights = (
        None if ratios.weights is None else np.ascontiguousarray(ratios.weights[samples, rows])
    )
    return Observed(np.ascontiguousarray(ratios.values[samples, rows]), weights, boundaries)


def fit_model(
    tumours: Ratios,
    pools: Sequence[Ints],
    params: Parameters,
    each: Map,
    progress: Progress | None = None,
) -> Model:
    """Fit each pool of samples. The fit of one does not depend on which others are given."""
    ratios, normals = tumours.with_normals(), normal_rows(tumours)
    members = [(samples, np.r_[samples, normals]) for samples in pools]
    if len(normals):
        members.append((normals, normals))
    tally = Tally(progress, "Learning the noise", (PASSES + 1) * sum(len(m) for m, _ in members))
    neutral = neutral_levels(ratios)
    centres = normal_centres(ratios.probes.chroms, neutral)
    model = Model(
        genome=ratios.probes.chroms,
        sd=np.fmax(noise_levels(ratios), LEAST_SD),
        neutral=neutral,
        centres=centres,
        fingerprint=_fingerprint(tumours, each),
        sex_levels=measure_sex_chromosomes(ratios, centres),
        pools=[],
    )
    spans = [ratios.probes.spans[chrom] for chrom in model.ordinary]
    bounds = np.array([0, *(span.stop for span in ratios.probes.spans.values())])
    stretches = choose_stretches(bounds, len(neutral))
    for samples, rows in members:
        parts = [observed(ratios, rows, stretch) for stretch in stretches]
        fitted = learn(parts, neutral[samples], params, each, partial(tally.add, len(samples)))
        coarse = coarse_fit(ratios.values, samples, spans, fitted, params, each)
        model.pools.append(Pool(samples, rows, fitted, coarse))
        tally.add(len(samples))
    return model


def _fingerprint(ratios: Ratios, each: Map) -> str:
    def digest(row: Floats) -> bytes:
        """Rounded, as processors differ in a logarithm's last bit, and in the bits of NaN."""
        return hashlib.sha256(
            (np.fmax(np.rint(row * 2.0**20, dtype=float), -1e300) + 0.0).data
        ).digest()

    names = repr((ratios.probes.spans, ratios.sheet.to_dict("list"))).encode()
    rows = [ratios.probes.positions]
    for part in filter(None, [ratios, ratios.normals]):
        rows += [*part.values, *([] if part.weights is None else part.weights)]
    return hashlib.sha256(names + b"".join(each(digest, rows))).hexdigest()
