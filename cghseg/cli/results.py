"""The start and the ending that the commands which write a result folder have in common."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from cghseg.cli.terminal import say, show_notes
from cghseg.errors import counted
from cghseg.options import Output

if TYPE_CHECKING:
    from cghseg.analysis.findings import Findings

RECURRENT = {"recurrent": "recurrent peak", "arms": "recurrent arm"}


def checked_output(out: Path, given: dict[str, Any]) -> Output:
    """Check the folder and the formats before any work."""
    from cghseg.write.folder import check_replaceable

    output = Output.among(given)
    check_replaceable(out, output.force)
    return output


def write_folder(findings: "Findings", out: Path, output: Output) -> None:
    from cghseg.analysis.warnings import give_warnings
    from cghseg.write.results import write_result

    show_notes(findings.segmented.run.notes)
    write_result(findings, out, output)
    if not output.segments_only:
        give_warnings(findings)
    _show_summary(findings, out, output.segments_only)


def _show_summary(findings: "Findings", folder: Path, segments_only: bool) -> None:
    from cghseg.analysis.peak_names import significant

    segmented = findings.segmented
    probes, samples = segmented.intervals, counted(len(segmented.samples), "sample")
    chroms = counted(len(probes.spans), "chromosome")
    if segmented.ratios:
        how = f"by the {segmented.settings.method} method"
        say(f"Segmented {samples} at {counted(len(probes), 'probe')} on {chroms}, {how}.")
    else:
        say(f"Analysed {counted(len(segmented.segments.row), 'segment')} of {samples} on {chroms}.")
    width = max(map(len, segmented.groups))
    for group, names in segmented.groups.items():
        breakpoints = int((segmented.tables["breakpoints"]["group"] == group).sum())
        counts = [counted(len(names), "sample"), counted(breakpoints, "breakpoint")]
        for name, noun in () if segments_only else RECURRENT.items():
            counts.append(counted(int((significant(findings[name])["group"] == group).sum()), noun))
        say(f"  {group:{width}}  {', '.join(counts)}")
    if segments_only:
        say(f"Wrote {folder}. `cghseg merge` adds the findings and the check of the fit.")
        return
    if poor := int((findings["quality"]["flag"] != "ok").sum()):
        say(f"Flagged {counted(poor, 'sample')}; see quality.tsv.")
    if faulty := len(segmented.tables["flagged"]):
        say(f"Flagged {counted(faulty, 'probe')} as off in most samples; see flagged.tsv.")
    report = folder / "report.html"
    say(f"Wrote {folder}. Open {report}." if report.exists() else f"Wrote {folder}.")
