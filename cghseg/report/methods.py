"""A paragraph on the methods, for an author to paste."""

from collections.abc import Iterator

from cghseg.analysis.findings import Findings
from cghseg.data.segmented import Segmented
from cghseg.errors import counted
from cghseg.segmentation.methods import method_of

REFERENCES = [
    "Lung-Yut-Fong A, Lévy-Leduc C, Cappé O (2011). Robust retrospective multiple change-point "
    "estimation for multivariate data. IEEE Statistical Signal Processing Workshop.",
    "Mermel CH et al. (2011). GISTIC2.0 facilitates sensitive and confident localization of the "
    "targets of focal somatic copy-number alteration in human cancers. Genome Biology 12:R41.",
    "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate. Journal of the Royal "
    "Statistical Society B 57:289.",
]


def methods(findings: Findings) -> str:
    segmented = findings.segmented
    return " ".join([*_segmentation(segmented), *_calls(segmented), *_tests(findings)])


def _segmentation(segmented: Segmented) -> Iterator[str]:
    settings, build = segmented.settings, segmented.run.get("genome_build")
    samples, on_build = counted(len(segmented.samples), "sample"), f" ({build})" if build else ""
    if segmented.ratios is None:
        yield (
            f"Segments of {samples}{on_build} "
            f"were analysed with cghseg {segmented.run['package_version']} [1], with no new fit."
        )
        return
    fitted = "together"
    if segmented.run.get("reference_sha256"):
        fitted = "one at a time"
    elif settings.joint_by:
        fitted = f"on shared breakpoints within each {settings.joint_by}"
    elif settings.group_by:
        fitted = (
            f"within each {settings.group_by} group"
            if settings.within_groups
            else "together, blind to the groups"
        )
    yield (
        f"Log₂ ratios of {samples} at {len(segmented.intervals):,} probes"
        f"{on_build} were segmented {fitted}, by "
        f"{'arm' if settings.by_arm else 'chromosome'}, with the {settings.method} method of "
        f"cghseg {segmented.run['package_version']}."
    )
    method = method_of(settings)
    yield method.description
    if settings.n_breakpoints is not None:
        yield f"The number of breakpoints was fixed at {settings.n_breakpoints}."
    elif method.is_as_published:
        yield (
            f"Where a single-change test rejected at {settings.alpha:g}, their number was chosen "
            f"by the slope heuristic, up to {settings.max_breakpoints}."
        )
    else:
        yield f"The sensitivity was {settings.sensitivity:g}."
    if segmented.ratios.baf is not None:
        yield "B-allele frequencies gave evidence for the same breakpoints."
    if checksum := segmented.run.get("reference_sha256"):
        yield f"The noise and the priors came from a stored reference (SHA-256 {checksum[:12]})."
    if normals := segmented.run.get("normals"):
        yield f"The noise was estimated with {counted(len(normals), 'normal sample')}."


def _calls(segmented: Segmented) -> Iterator[str]:
    settings = segmented.settings
    if settings.recentre:
        yield "Each sample was recentred on its commonest level."
    if settings.thresholds:
        limits = "{:g}, {:g}, {:g} and {:g}".format(*settings.thresholds)
        yield f"Levels were called as deep loss, loss, gain and amplification beyond {limits}."
    else:
        yield (
            "Gains and losses were called by their posterior probability on each sample's own "
            "scale, and amplifications from a log₂ ratio of 1 over its neutral level."
        )
    if settings.min_probes > 1:
        yield f"Segments of fewer than {settings.min_probes} probes were left uncalled."
    if settings.baseline:
        yield "The neutral level was set by hand for some samples."
    if settings.sex or not settings.thresholds:
        source = "as recorded" if settings.sex else "where the data showed it"
        yield f"X and Y were judged against each sample's sex, {source}."


def _tests(findings: Findings) -> Iterator[str]:
    segmented = findings.segmented
    settings = segmented.settings
    scope = f"{'with' if settings.sex_chromosomes else 'without'} the sex chromosomes"
    yield (
        "Arm-level and focal events were tested apart, as in GISTIC [2]: arms against each "
        "tumour's own rate of such events, and peaks against random cyclic shifts of each "
        f"tumour's events (seed {settings.seed}), {scope}."
    )
    yield (
        "Peaks that rested on poor probes, looked inherited or followed the arrays' waves were "
        f"flagged{', as were those seen in the normals' if segmented.run.get('normals') else ''}."
    )
    if "mask" in segmented.tables:
        yield f"{counted(len(segmented.tables['mask']), 'masked region')} had no part in the tests."
    if "ploidy" in findings.names:
        has_alleles = "maf" in segmented.tables["segments"]
        yield (
            "Purity and ploidy were estimated from total copy number "
            f"{'and allele frequencies' if has_alleles else 'alone'}, with log₂ ratios taken "
            f"to be compressed by {findings['ploidy']['compression'].iloc[0]:.2f}."
        )
    if settings.patient:
        yield "One tumour of each patient was counted."
    if "comparison" in findings.names:
        how = segmented.run["parameters"] | segmented.run.get("comparison", {})
        cleaned = (
            " with the shared noise removed" if "q_beyond_burden" in findings["comparison"] else ""
        )
        yield (
            "Groups were compared by the Kruskal–Wallis test, on their burden and on each region's "
            f"mean log₂ ratio{cleaned}, and by Fisher's test on its calls, "
            f"{'with' if how['sex_chromosomes'] else 'without'} the sex chromosomes"
            f"{', counting one tumour of each patient' if how['patient'] else ''}."
        )
    yield "A false discovery rate [3] of 0.05 was taken as significant."
