"""All that is learnt from the whole genome before any one chromosome is segmented."""

import hashlib
from dataclasses import dataclass

import numpy as np

from cghseg.core.arrays import Floats, Ints, Map, allowed_edges
from cghseg.core.noise.model import NoiseModel
from cghseg.core.noise.outliers import LEAST_SD
from cghseg.core.noise.probes import OddProbes, find_odd_probes
from cghseg.core.refine.calibration import choose_stretches, fit_noise
from cghseg.data.measures import neutral_levels, noise_levels
from cghseg.data.ratios import Ratios


@dataclass(frozen=True)
class Model:
    genome: list[str]  # every chromosome of the input
    sd: Floats  # each sample's probe-to-probe noise
    neutral: Floats  # each sample's commonest level
    fingerprint: str  # of the data, whatever file they came from
    members: dict[str, list[int]]  # the samples of each group whose noise was fitted
    noise: dict[str, NoiseModel]  # by group

    def odd_probes(self, ratios: Ratios, rows: slice) -> OddProbes:
        values = np.ascontiguousarray(ratios.values[:, rows])
        edges = allowed_edges(values.shape[1], ratios.probes.positions[rows])
        return find_odd_probes(values, edges, self.sd, self.neutral)


def fit_model(ratios: Ratios, groups: dict[str, Ints], each: Map) -> Model:
    """Fit the noise of the groups given. No group's model depends on which others are."""
    sd = np.fmax(noise_levels(ratios), LEAST_SD)
    members = {name: samples.tolist() for name, samples in groups.items()}
    neutral, fingerprint = neutral_levels(ratios), _fingerprint(ratios, each)
    model = Model(ratios.probes.chroms, sd, neutral, fingerprint, members, {})
    if not groups:
        return model
    stretches = choose_stretches(
        np.array([0, *(span.stop for span in ratios.probes.spans.values())])
    )
    odd = list(each(lambda rows: model.odd_probes(ratios, rows), stretches))
    for name, samples in groups.items():
        blocks = [ratios.values[samples, rows] for rows in stretches]
        for block, probes in zip(blocks, odd):
            probes.correct(block, samples)
        model.noise[name] = fit_noise(blocks, each)
    return model


def _fingerprint(ratios: Ratios, each: Map) -> str:
    def digest(row: Floats) -> bytes:
        return hashlib.sha256(np.ascontiguousarray(row).data).digest()

    names = repr((ratios.probes.spans, ratios.sheet.to_dict("list"))).encode()
    rows = each(digest, [ratios.probes.positions, *ratios.values])
    return hashlib.sha256(names + b"".join(rows)).hexdigest()
