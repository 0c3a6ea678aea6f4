"""What a reader must know of the samples before trusting the tests."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cghseg.analysis.statistics import kruskal_wallis, membership
from cghseg.core.arrays import Floats, Ints
from cghseg.data.groups import labels
from cghseg.data.segmented import Segmented
from cghseg.errors import counted, listing

LEVEL = 0.01  # for all the measures of noise together
NAMED = 5  # pairs


def of_relatives(study: Segmented, related: pd.DataFrame) -> Iterator[str]:
    """Pairs that --patient already counts once need no warning."""
    patients: dict[str, str | None] = {}
    if study.settings.patient:
        patients = dict(zip(study.samples, labels(study.ratios.sheet, study.settings.patient)))
    pairs = [
        f"{pair.sample_a!r} with {pair.sample_b!r} ({pair.relation})"
        for pair in related.itertuples()
        if (patients.get(pair.sample_a) or 0) != (patients.get(pair.sample_b) or 1)
    ]
    if pairs:
        more = f" and {len(pairs) - NAMED:,} more" if len(pairs) > NAMED else ""
        yield (
            f"Samples are related in {counted(len(pairs), 'pair')}: "
            f"{', '.join(pairs[:NAMED])}{more}. "
            "That inflates every test. See related.tsv, give each such set one patient in the "
            "sheet, and name that column with --patient."
        )


def of_inversions(quality: pd.DataFrame) -> Iterator[str]:
    if len(names := quality["sample"][quality["flag"].str.contains("inverted")]):
        yield (
            f"The profile of {listing(names, 20)} is upside down against the cohort, as after a "
            "dye swap. Check which channel is the tumour's."
        )


def of_batches(noise: Floats, doses: Floats, members: dict[str, Ints]) -> Iterator[str]:
    if len(members) < 2:
        return
    samples = np.concatenate(list(members.values()))
    p = kruskal_wallis(np.c_[noise, doses][samples].T.copy(), membership(members))[0] * (
        1 + doses.shape[1]
    )
    measures = {"their noise": p[0], "the strength of their waves": p[1:].min(initial=1)}
    if differing := [
        f"{name} (p = {value:.1g})" for name, value in measures.items() if value < LEVEL
    ]:
        yield (
            f"The groups differ in {' and in '.join(differing)}, as batches do. The comparison "
            "removes the shared noise, but a real difference that follows the batches loses power, "
            "and burden may differ only because events are missed more often on noisier arrays."
        )
