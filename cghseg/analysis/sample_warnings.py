"""What a reader must know of the samples before trusting the tests."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cghseg.analysis.statistics import kruskal_wallis, membership
from cghseg.core.arrays import Floats, Ints
from cghseg.data.genome import autosomes
from cghseg.data.groups import labels
from cghseg.data.segmented import Segmented
from cghseg.errors import counted, listing

LEVEL = 0.01  # for all the measures of noise together
NAMED = 5  # pairs
MOVED, MOVED_SHARE = 0.1, 0.05  # in log2; and the share of probes that may be moved so far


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


def of_baselines(quality: pd.DataFrame) -> Iterator[str]:
    if "rival_baseline" in quality and len(own := quality.dropna(subset="rival_baseline")):
        yield (
            f"In {listing(own['sample'])}, a second level could as well be the normal one, and "
            f"every call depends on which is. It is {own['rival_baseline'].iloc[0]:+.2f} in the "
            "first, and quality.tsv has each as rival_baseline. To choose a level, write it in "
            "a column of the sample sheet and name that with --baseline."
        )


def of_fragments(quality: pd.DataFrame) -> Iterator[str]:
    if len(names := quality["sample"][quality["flag"].str.contains("fragmented")]):
        yield (
            f"The segments of {listing(names)} are so many that they must be mostly noise. Such "
            "samples are called, but left out of the tests."
        )


def of_corrections(study: Segmented) -> Iterator[str]:
    if not study.probes.are_real or "log2_observed" not in study.tables["segments"]:
        return
    steps, table = study.steps, study.tables["segments"]
    observed, counts = (
        table[name].to_numpy()[steps.row] for name in ("log2_observed", "n_observed")
    )
    moved = np.abs(steps.level + study.shifts[steps.sample] - observed) > MOVED
    ordinary = table["chrom"].isin(autosomes(study.genome)).to_numpy()[steps.row]
    far, total = (
        np.bincount(steps.sample, counts * own, steps.n_samples)
        for own in (moved & ordinary, ordinary)
    )
    if len(names := np.array(study.samples, object)[far > MOVED_SHARE * total]):
        yield (
            f"In {listing(names)}, over {MOVED_SHARE:.0%} of the probes have a level more than "
            f"{MOVED:g} from their mean. Compare log2 with log2_observed in segments.tsv, "
            "and look at the probes with `cghseg plot --sample`."
        )


def of_batches(noise: Floats, loadings: Floats, members: dict[str, Ints]) -> Iterator[str]:
    if len(members) < 2:
        return
    samples = np.concatenate(list(members.values()))
    p = kruskal_wallis(np.c_[noise, loadings][samples].T.copy(), membership(members))[0] * (
        1 + loadings.shape[1]
    )
    measures = {"their noise": p[0], "the strength of their waves": p[1:].min(initial=1)}
    if differing := [
        f"{name} (p = {value:.1g})" for name, value in measures.items() if value < LEVEL
    ]:
        yield (
            f"The groups differ in {' and in '.join(differing)}, as batches do. The comparison "
            "and the test of burden allow for that, so a real difference that follows the batches "
            "loses power."
        )
