"""Everything that is said against a result, wherever it was noticed."""

from typing import NamedTuple

from cghseg.analysis.findings import Findings
from cghseg.analysis.warnings import OF_FLAGS, finding_warnings, flag_warnings, sample_warnings
from cghseg.errors import Minor, worded

POOR_ARRAYS = {
    "noisy": "The noise is high in {}, so short or faint changes may be missed there. Look at "
    "the probes, and consider leaving such a sample out with --exclude.",
    "incomplete": "Many values are missing in {}, so changes may be missed there. Check the input, "
    "and consider leaving such a sample out with --exclude.",
}
OLD_PEAKS = (
    "These peaks were found by cghseg 1.0.0, whose test passes false ones in large cohorts. Run "
    "the cohort again before you report them."
)


class Warnings(NamedTuple):
    major: list[str]  # those that could change what a reader concludes
    minor: list[str]


def warnings_by_sample(findings: Findings) -> dict[str, list[str]]:
    """Those about each sample that has any. Its page says more of an alternative baseline."""
    segmented, said = findings.segmented, dict[str, list[str]]()
    for text, names in *sample_warnings(findings), *flag_warnings(findings["quality"], POOR_ARRAYS):
        for name in names if text != OF_FLAGS["rival_baseline"] else ():
            said.setdefault(name, []).extend(worded([(text, [name])]))
    for text in segmented.run.warnings:  # The fit's are stored as text, which quotes the names.
        for name in (name for name in segmented.samples if repr(name) in text):
            said.setdefault(name, []).append(text)
    return said


def warnings_of(findings: Findings) -> Warnings:
    segmented = findings.segmented
    texts = [*segmented.run.warnings, *finding_warnings(findings), *segmented.incomplete_fits()]
    texts += map(Minor, worded(flag_warnings(findings["quality"], POOR_ARRAYS)))
    if "scale" not in findings["recurrent"]:
        texts.append(OLD_PEAKS)
    minor: list[str] = [text for text in texts if isinstance(text, Minor)]
    return Warnings([text for text in texts if text not in minor], minor)
