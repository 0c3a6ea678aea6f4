"""A paragraph on the methods, for an author to paste. It names only the steps that ran."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cghseg.analysis.findings import Findings
from cghseg.data.bands import bands_in
from cghseg.data.genome import sex_chromosomes
from cghseg.data.segmented import Segmented
from cghseg.errors import counted
from cghseg.report.wording import series
from cghseg.segmentation.methods import method_of

REFERENCES = {
    "dynmkw": "Lung-Yut-Fong A, Lévy-Leduc C, Cappé O (2011). Robust retrospective multiple "
    "change-point estimation for multivariate data. IEEE Statistical Signal Processing Workshop.",
    "waves": "Diskin SJ et al. (2008). Adjustment of genomic waves in signal intensities from "
    "whole-genome SNP genotyping platforms. Nucleic Acids Research 36:e126.",
    "gistic": "Mermel CH et al. (2011). GISTIC2.0 facilitates sensitive and confident localization "
    "of the targets of focal somatic copy-number alteration in human cancers. Genome Biology "
    "12:R41.",
    "zack": "Zack TI et al. (2013). Pan-cancer patterns of somatic copy number alteration. Nature "
    "Genetics 45:1134.",
    "fdr": "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate. Journal of the "
    "Royal Statistical Society B 57:289.",
}
CITATION = re.compile(rf" \[({'|'.join(REFERENCES)})\]")
TESTS = {
    "logistic": "logistic regression",
    "firth": "Firth's logistic regression",
    "linear": "regression on ranks",
    "log_rank": "the log-rank test",
    "cox": "Cox regression",
    "peto": "Peto's method",
}


class Methods(NamedTuple):
    text: str
    references: list[str]  # in the order of their numbers in the text


def methods(findings: Findings) -> Methods:
    segmented = findings.segmented
    tests = [*(_recurrence(segmented) if findings.has_recurrence else []), *_comparisons(findings)]
    sentences = [*_segmentation(segmented), *_calls(segmented), *_ploidy(findings)]
    text = " ".join([*sentences, *tests, *(_scope(segmented) if tests else [])])
    cited = list(dict.fromkeys(CITATION.findall(text)))
    text = CITATION.sub(lambda citation: f" [{cited.index(citation[1]) + 1}]", text)
    return Methods(text, [REFERENCES[key] for key in cited])


def _segmentation(segmented: Segmented) -> Iterator[str]:
    settings, run = segmented.settings, segmented.run
    samples, program = counted(len(segmented.samples), "sample"), f"cghseg {run.package_version}"
    build = f" ({run.build})" if run.build else ""
    if segmented.ratios is None:
        yield f"Segments of {samples}{build} were analysed with {program}, with no new fit."
        return
    if segmented.ratios.counts is not None:
        yield "Read counts were scaled for library size and bin width, and weighted."
        if segmented.ratios.normal_counts is not None:
            yield "They were divided by those of the matched normals."
    if run.gc_source:
        yield (
            "Each sample was corrected for GC content [waves] by a robust spline regression within "
            "its segments."
        )
    yield (
        f"Log₂ ratios of {samples} at {len(segmented.intervals):,} probes{build} were segmented "
        f"by {'arm' if settings.by_arm else 'chromosome'} with the {settings.method} method of "
        f"{program}."
    )
    method = method_of(settings)
    yield from _dynmkw(segmented) if method.is_joint else _refined(segmented)
    if settings.n_breakpoints is not None:
        yield f"The number of breakpoints was fixed at {settings.n_breakpoints}."
    elif method.is_as_published:
        yield (
            f"Where a single-change test rejected at {settings.alpha:g}, the number of breakpoints "
            f"was chosen by the slope heuristic, up to {settings.max_breakpoints}."
        )
    elif isinstance(settings.sensitivity, str):
        yield f"The sensitivity was set for each sample, by the column {settings.sensitivity}."
    elif settings.sensitivity != 1:
        yield f"The sensitivity was set to {settings.sensitivity:g}."


def _dynmkw(segmented: Segmented) -> Iterator[str]:
    settings, shared = segmented.settings, ""
    # A result may have kept only some of the samples that were fitted.
    if len(segmented.run.samples) > 1:
        within = f" of each {settings.joint_by}" if segmented.sets else ""
        within = within or " of each group" * (len(segmented.run.groups) > 1)
        shared = f", shared by all samples{within},"
    yield f"Breakpoints{shared} maximised the Kruskal–Wallis statistic of dynMKW [dynmkw]."
    if method_of(settings).is_as_published:
        return
    if shared:
        yield "The ranks were whitened by a genome-wide model of the noise that samples share."
    if "joint_weight" in segmented.run.method_parameters.get("breakpoints", {}):  # from 1.4.0 on
        yield "Each sample's amplitudes were added to its ranks, to keep short, high events."


def _refined(segmented: Segmented) -> Iterator[str]:
    settings, run = segmented.settings, segmented.run
    yield "Outliers were winsorised, and breakpoints were selected by their posterior odds."
    normals, is_pooled = len(run.normals), len(run.samples) > 1
    if checksum := run.reference_sha256:
        yield (
            "Each sample was fitted alone, with the probes' weights, their shared noise and the "
            f"prior odds of breakpoints from a stored reference (SHA-256 {checksum[:12]})."
        )
    elif is_pooled or normals:
        sources = ["the other samples"] if is_pooled else []
        sources += [counted(normals, "normal sample")] if normals else []
        within = " within groups" if settings.within_groups and is_pooled else ""
        learnt = f"estimated{within} from {series(sources)}"
        yield f"The probes' weights and their shared noise were {learnt}."
        if is_pooled:
            yield "A breakpoint had higher prior odds where other samples had it too."
    if segmented.sets:
        yield (
            f"The breakpoints that the samples of each {settings.joint_by} share were first found "
            "by dynMKW [dynmkw]."
        )
    if "maf" in segmented.tables["segments"]:
        yield "B-allele frequencies gave further evidence for the same breakpoints."


def _calls(segmented: Segmented) -> Iterator[str]:
    settings = segmented.settings
    if settings.recentre:
        yield "Each sample was recentred on its neutral level."
    if settings.thresholds:
        limits = series([f"{limit:g}" for limit in settings.thresholds])
        yield f"Levels were called as deep loss, loss, gain and amplification beyond {limits}."
    else:
        yield (
            "Gains and losses were called by their posterior probability on each sample's own "
            "scale, and amplifications from a log₂ ratio of 1 over its neutral level."
        )
    if settings.min_probes > 1:
        yield f"Segments of fewer than {settings.min_probes} probes were left uncalled."
    if settings.baseline:
        yield "The neutral level was taken from the sample sheet, where it gave one."
    if (present := _sex_chromosomes(segmented)) and settings.calls_use_sex:
        source = "as recorded" if settings.sex else "where the data showed it"
        yield f"Calls on {present} were made against each sample's sex, {source}."


def _sex_chromosomes(segmented: Segmented) -> str:
    chroms = sex_chromosomes(segmented.genome).items()
    return " and ".join(key for key, chrom in chroms if chrom in segmented.intervals.chroms)


def _ploidy(findings: Findings) -> Iterator[str]:
    if "ploidy" in findings.names:
        has_alleles = "maf" in findings.segmented.tables["segments"]
        yield (
            "Purity and ploidy were estimated from total copy number "
            f"{'and allele frequencies' if has_alleles else 'alone'}, with log₂ ratios taken "
            f"to be compressed by {findings['ploidy']['compression'].iloc[0]:.2f}."
        )


def _recurrence(segmented: Segmented) -> Iterator[str]:
    whole = "whole chromosomes" if bands_in(segmented.tables) is None else "arms"
    yield (
        f"Broad and focal events were tested apart, as in GISTIC [gistic]: {whole} against each "
        "tumour's own rate of such events, and peaks against random placements of each "
        "tumour's events, allowing for those that run to a telomere [zack]."
    )
    reasons = ["looked inherited"]
    if segmented.ratios:
        reasons += ["rested on poor probes", "followed the arrays' waves"]
    if segmented.run.normals:
        reasons.append("recurred in the normals")
    yield f"Peaks were flagged if they {series(reasons, 'or', most=len(reasons))}."


def _comparisons(findings: Findings) -> Iterator[str]:
    segmented = findings.segmented
    if "comparison" in findings.names:
        is_cleaned = segmented.ratios and "q_beyond_burden" in findings["comparison"]
        yield (
            "Groups were compared by the Kruskal–Wallis test on their burden and on each region's "
            f"mean log₂ ratio{', with the shared noise removed,' if is_cleaned else ','} and by "
            "Fisher's test on its calls."
        )
        if segmented.run.comparison.patient:
            yield "That comparison counted one tumour of each patient."
        if segmented.run.comparison.sex_chromosomes and (present := _sex_chromosomes(segmented)):
            yield f"That comparison included {present}."
    if record := segmented.run.associations:
        table = findings["associations"]
        used = set(table["test"].str.removesuffix("_trend"))
        tests = [text for name, text in TESTS.items() if name in used]
        variables = series(table["variable"].unique().tolist(), most=20)
        adjusted = f", adjusted for {series(record.adjust, most=20)}" if record.adjust else ""
        if tests:
            yield (
                f"Events and burden were tested against {variables} by "
                f"{series(tests, 'or', most=len(tests))}{adjusted}."
            )


def _scope(segmented: Segmented) -> Iterator[str]:
    settings = segmented.settings
    if present := _sex_chromosomes(segmented):
        yield f"The tests {'included' if settings.sex_chromosomes else 'left out'} {present}."
    if "mask" in segmented.tables:
        yield f"{counted(len(segmented.tables['mask']), 'masked region')} had no part in the tests."
    if settings.patient:
        yield "One tumour of each patient was counted."
    yield "A false discovery rate [fdr] of 0.05 was taken as significant."
