"""Everything that is said against a result, wherever it was noticed."""

from typing import NamedTuple

from cghseg.analysis.findings import Findings
from cghseg.errors import Minor, some_samples
from cghseg.segmentation.sex import UNCLEAR_SEX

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


def warnings_of(findings: Findings) -> Warnings:
    segmented, quality = findings.segmented, findings["quality"]
    recorded = segmented.run.warnings
    found = [Minor(text) if text.startswith(UNCLEAR_SEX) else text for text in recorded]
    found += [*findings.warnings, *segmented.incomplete_fits()]
    for flag, text in POOR_ARRAYS.items():
        if len(names := quality["sample"][quality["flag"].str.contains(flag)]):
            found.append(Minor(text.format(some_samples(names))))
    if "scale" not in findings["recurrent"]:
        found.append(OLD_PEAKS)
    minor: list[str] = [text for text in found if isinstance(text, Minor)]
    return Warnings([text for text in found if text not in minor], minor)
