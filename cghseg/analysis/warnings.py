"""What a reader must know before trusting a result. Each warning is read off its tables."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cghseg.analysis.alterations import genes_in
from cghseg.analysis.findings import Findings
from cghseg.analysis.review import EVERY_SAMPLE, MISFITS, ONE_PROBE
from cghseg.core.arrays import Ints
from cghseg.data.genome import autosomes
from cghseg.data.groups import labels
from cghseg.data.ratios import SIMULATED
from cghseg.data.sample_measures import wave_ratios
from cghseg.data.sample_models import UNKNOWN, UNSETTLED
from cghseg.data.segmented import Segmented
from cghseg.errors import Minor, OfSamples, counted, listing, some_samples, warn, worded
from cghseg.options import Settings
from cghseg.parameters.correction import CorrectionParameters
from cghseg.parameters.findings import SampleParameters
from cghseg.segmentation.methods import method_of
from cghseg.segmentation.sex import OF_DOUBTS, sex_warnings

SMALLEST_GROUP = 3
NAMED_PAIRS = 5
OF_FLAGS = {
    "inverted": "The profile of {} is upside down against the cohort, as after a dye swap. If so, "
    "its gains are called as losses. Check which channel is the tumour's.",
    "rival_baseline": Minor(
        "In {}, two levels could each be the normal one. If the wrong one was "
        "chosen, that sample's gains and losses are shifted. The other level is in quality.tsv, as "
        "rival_baseline. To choose, write the level in a column of the sample sheet and name that "
        "column with --baseline."
    ),
    "fragmented": Minor(
        "The segments of {} are so many that they must be mostly noise. These samples "
        "are called, but left out of the tests. Segment them again with a stricter setting."
    ),
}


def give_warnings(findings: Findings) -> None:
    for message in finding_warnings(findings):
        warn(message)


def sample_warnings(findings: Findings) -> Iterator[OfSamples]:
    """Those that are about each of some samples, and so stand on their pages too."""
    segmented = findings.segmented
    if segmented.settings.calls_use_sex:
        yield from sex_warnings(segmented.samples, segmented.models.sex_doubts)
    yield from flag_warnings(findings["quality"], OF_FLAGS)
    yield from _of_moved_levels(segmented, findings.params.samples)


def finding_warnings(findings: Findings) -> Iterator[str]:
    segmented = findings.segmented
    yield from _of_waves(segmented, findings.params.correction)
    yield from _of_related(findings["related"], segmented)
    unknown, doubts = segmented.models.sexes == UNKNOWN, segmented.models.sex_doubts
    for text, names in sample_warnings(findings):
        if text == OF_DOUBTS[UNSETTLED] and unknown.sum() > (doubts == UNSETTLED).sum():
            text = Minor(
                f"{text} The sex is unknown in {unknown.sum():,} samples in all, but in the others "
                "no whole X or Y is in doubt."
            )
        yield from worded([(text, names)])
    yield from _of_review(findings["review"], segmented.settings)
    yield from _of_single_probes(findings["review"], segmented)
    compared = {name: segmented.members[name] for name in segmented.comparable}
    yield from _of_batches(findings, findings.counted(compared))
    if findings.groups_are_identifiers:
        yield findings.identifier_message
    elif len(compared) > 1:
        yield from _of_small_groups(compared)


def comparison_warnings(findings: Findings, members: dict[str, Ints]) -> list[str]:
    return [*_of_batches(findings, members), *_of_small_groups(members)]


def flag_warnings(quality: pd.DataFrame, texts: dict[str, str]) -> Iterator[OfSamples]:
    for flag, text in texts.items():
        yield text, quality["sample"][quality["flag"].str.contains(flag)]


def _of_waves(segmented: Segmented, params: CorrectionParameters) -> Iterator[str]:
    """Only where GC content is unknown, and would have been used."""
    run, ratios = segmented.run, segmented.ratios
    is_unwanted = run.settings.no_gc or method_of(run.settings).is_as_published
    if ratios is None or run.gc_source or is_unwanted or SIMULATED in run.notes:
        return
    cure = "a table with --gc" if run.build else "the build with --genome, or a table with --gc"
    if ratios.counts is not None:
        yield (
            "Read counts depend on GC content, which is not known here. So waves and gaps of the "
            f"genome may be called as gains and losses. Give {cure}."
        )
        return
    names = segmented.sheet["sample"][wave_ratios(ratios) > params.strong_waves]
    if 4 * len(names) >= len(segmented.samples):  # In a few, they may be many small events.
        yield Minor(
            f"There are strong waves in {some_samples(names)}, which can pass for faint gains and "
            f"losses. Much of a wave follows GC content. To correct for it, give {cure}."
        )


def _of_related(related: pd.DataFrame, segmented: Segmented) -> Iterator[str]:
    """Pairs that have one patient are counted once already."""
    column = segmented.settings.joint_by if segmented.is_one_set else segmented.settings.patient
    patients = dict(zip(segmented.samples, labels(segmented.sheet, column or "sample")))
    pairs = [
        f"{a!r} with {b!r} ({relation})"
        for a, b, relation in related[["sample_a", "sample_b", "relation"]].to_numpy()
        if patients[a] is None or patients[a] != patients[b]
    ]
    more = f" and {len(pairs) - NAMED_PAIRS:,} more" if len(pairs) > NAMED_PAIRS else ""
    message = (
        f"Samples are related in {counted(len(pairs), 'pair')}: {', '.join(pairs[:NAMED_PAIRS])}"
        f"{more}. The tests count them as independent, so their findings look more significant "
        "than they are. See related.tsv, give each such set one patient in the sample sheet, and "
        "name that column with --patient."
    )
    if (related["relation"] == "clonal").any():
        message += (
            " To segment a patient's tumours on shared breakpoints, name it with --joint-by too."
        )
    if pairs:
        yield message


def _of_moved_levels(segmented: Segmented, params: SampleParameters) -> Iterator[OfSamples]:
    segments = segmented.tables["segments"].iloc[segmented.segments.row]
    if "log2_observed" not in segments:
        return
    levels = segments["log2"] + segmented.models.shifts[segmented.segments.sample]
    is_moved = (levels - segments["log2_observed"]).abs() > params.moved_level
    counts = segments["n_observed"] * segments["chrom"].isin(autosomes(segmented.genome))
    totals = counts.groupby(segments["sample"], sort=False).sum()
    moved = (counts * is_moved).groupby(segments["sample"], sort=False).sum()
    text = Minor(
        f"In {{}}, over {params.moved_share:.0%} of the probes have a level more than "
        f"{params.moved_level:g} from their mean, so the corrections may be too strong. Compare "
        "log2 with log2_observed in segments.tsv, and look at the probes with "
        "`cghseg plot --sample`."
    )
    yield text, moved.index[moved > params.moved_share * totals]


def _of_review(review: pd.DataFrame, settings: Settings) -> Iterator[str]:
    is_common = review["reason"] == EVERY_SAMPLE
    if len(misfits := review[review["reason"].isin(MISFITS)]):
        yield _of_misfits(misfits, settings)
    if loci := len(review[is_common].drop_duplicates(["chrom", "start"])):
        yield (
            f"Every sample has the same short change at {counted(loci, 'position')}. It was "
            "kept, but from these samples alone it cannot be told from a fault of the probes or a "
            "variant in the reference DNA. See review.tsv. To settle it, give --normals."
        )


def _of_single_probes(review: pd.DataFrame, segmented: Segmented) -> Iterator[str]:
    """Any array has a few outliers, so only those over cancer genes get a warning."""
    single = review[review["reason"] == ONE_PROBE]
    genes, _ = genes_in(single, segmented)
    if len(names := single["sample"][np.array(genes, str) != ""].unique()):
        yield Minor(
            f"In {some_samples(names)}, a single probe at a cancer gene lies far from its segment. "
            "On so sparse an array it may be a real gain or loss, but it is not called. See "
            "review.tsv."
        )


def _of_misfits(misfits: pd.DataFrame, settings: Settings) -> str:
    """Where samples must share their breakpoints, such misses are the method's, and matter more."""
    names, method = some_samples(misfits["sample"].unique()), method_of(settings)
    opening = f"In {names}, some neighbouring probes lie far from the fitted segments, so"
    if not method.is_joint:
        return Minor(
            f"{opening} a short gain or loss may have been missed. They are listed in review.tsv. "
            "Look at them with `cghseg plot --sample`, and consider a higher --sensitivity."
        )
    worst = misfits.iloc[(misfits["log2_observed"] - misfits["log2"]).abs().argmax()]
    cure = "--method refined, which gives each sample its own breakpoints"
    if method.is_as_published or settings.n_breakpoints is not None:
        uncounted = "" if settings.n_breakpoints is None else " without --breakpoints"
        cure = f"--method joint{uncounted}, which also shares breakpoints, or {cure}"
    return (
        f"{opening} the {settings.method} method has missed gains or losses. The worst is in "
        f"{worst['sample']!r} at {worst['chrom']}:{worst['start']:,}-{worst['end']:,}, where the "
        f"probes have a mean of {worst['log2_observed']:z.2f} and the fit is {worst['log2']:z.2f}. "
        f"All are listed in review.tsv. To keep such events, use {cure}."
    )


def _of_batches(findings: Findings, members: dict[str, Ints]) -> Iterator[str]:
    if differing := findings.noise.batch_differences(members, findings.params.samples):
        yield (
            f"The groups differ in {' and in '.join(differing)}, as batches of arrays do. The "
            "comparison and the test of burden allow for that, so a real difference that follows "
            "the batches may be missed. Check whether the groups were processed apart."
        )


def _of_small_groups(members: dict[str, Ints]) -> Iterator[str]:
    if small := [name for name, samples in members.items() if len(samples) < SMALLEST_GROUP]:
        yield (
            f"The groups {listing(small)} have fewer than {SMALLEST_GROUP} samples each, which is "
            "too few to show a difference. Join them with others, or leave them out with --group."
        )
