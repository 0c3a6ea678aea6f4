"""All that is learnt from the whole genome before any one chromosome is segmented."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map, allowed_edges
from cghseg.core.noise.outliers import LEAST_SD
from cghseg.core.noise.probes import OddProbes, find_odd_probes
from cghseg.core.progress import Progress, Tally
from cghseg.core.refine.calibration import TURNS, Learnt, choose_stretches, learn
from cghseg.core.refine.overview import Overview, overview
from cghseg.data.genome import autosomes
from cghseg.data.measures import neutral_levels, noise_levels
from cghseg.data.ratios import Ratios
from cghseg.segmentation.calling import Scales
from cghseg.segmentation.sex import measure_sex_chromosomes, normal_centres


@dataclass(frozen=True)
class Pool:
    """Samples that are fitted together: a group, or the whole cohort."""

    samples: Ints
    learnt: Learnt
    overview: Overview  # of the chromosomes that `Model.ordinary` lists
    scales: Scales


@dataclass(frozen=True)
class Model:
    genome: list[str]  # every chromosome of the input
    sd: Floats  # each sample's probe-to-probe noise
    neutral: Floats  # each sample's commonest level
    fingerprint: str  # of the data, whatever file they came from
    sex_levels: Floats  # L x 2: of X and of Y, or NaN
    pools: list[Pool]

    @property
    def ordinary(self) -> list[str]:
        """The autosomes, or every chromosome if there are none."""
        return autosomes(self.genome) or self.genome

    def knows(self, samples: Ints) -> bool:
        return any(np.array_equal(pool.samples, samples) for pool in self.pools)

    def pool_of(self, samples: Ints) -> Pool:
        return next(pool for pool in self.pools if np.array_equal(pool.samples, samples))

    def odd_probes(self, ratios: Ratios, rows: slice) -> OddProbes:
        values = np.ascontiguousarray(ratios.values[:, rows])
        edges = allowed_edges(values.shape[1], ratios.probes.positions[rows])
        return find_odd_probes(values, edges, self.sd, self.neutral)


def fit_model(
    ratios: Ratios, pools: Sequence[Ints], each: Map, progress: Progress | None = None
) -> Model:
    """Learn from each of these sets of samples. None depends on which others are given."""
    tally = Tally(progress, "Learning the noise", (TURNS + 1) * sum(map(len, pools)))
    sd = np.fmax(noise_levels(ratios), LEAST_SD)
    neutral, genome = neutral_levels(ratios), ratios.probes.chroms
    centres = normal_centres(ratios, neutral)
    sex_levels = measure_sex_chromosomes(ratios, centres)
    model = Model(genome, sd, neutral, _fingerprint(ratios, each), sex_levels, [])
    spans = [ratios.probes.spans[chrom] for chrom in model.ordinary]
    bounds = np.array([0, *(span.stop for span in ratios.probes.spans.values())])
    stretches = choose_stretches(bounds, len(sd))
    odd = list(each(lambda rows: model.odd_probes(ratios, rows), stretches))
    fitted = []
    for samples in pools:
        blocks = [ratios.values[samples, rows] for rows in stretches]
        for block, probes in zip(blocks, odd):
            probes.correct(block, samples)
        learnt = learn(blocks, centres[samples], each, partial(tally.add, len(samples)))
        coarse = overview(ratios.values, samples, spans, learnt, each)
        tally.add(len(samples))
        fitted.append(Pool(samples, learnt, coarse, Scales.fit(coarse, len(samples))))
    return replace(model, pools=fitted)


def _fingerprint(ratios: Ratios, each: Map) -> str:
    def digest(row: Floats) -> bytes:
        return hashlib.sha256(np.ascontiguousarray(row).data).digest()

    names = repr((ratios.probes.spans, ratios.sheet.to_dict("list"))).encode()
    rows = each(digest, [ratios.probes.positions, *ratios.values])
    return hashlib.sha256(names + b"".join(rows)).hexdigest()
