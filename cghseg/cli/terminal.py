"""Messages and progress, all on standard error."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cghseg.core.compile_notice import on_first_compilation
from cghseg.errors import counted

if TYPE_CHECKING:
    from cghseg.analysis.findings import Findings
    from cghseg.core.progress import Progress

MOST_NOTES = 12
QUIET_SECONDS = 10  # between lines of progress in a log
RECURRENT = {"recurrent": "recurrent peak", "arms": "recurrent arm"}

_warned: set[str] = set()


def printable(text: str) -> str:
    """Text from a file must not reach the terminal as control codes."""
    return "".join(c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in text)


def say(text: str) -> None:
    print(printable(text), file=sys.stderr)


def show_warning(message: Warning | str, *_: object, **__: object) -> None:
    if str(message) not in _warned:
        _warned.add(str(message))
        say(f"Warning: {message}")


def show_notes(notes: Iterable[str]) -> None:
    fresh = [note for note in notes if note not in _warned]
    for note in fresh[:MOST_NOTES]:
        say(f"Note: {note}")
    if len(fresh) > MOST_NOTES:
        say(f"Note: {len(fresh) - MOST_NOTES} more, which `cghseg check` lists.")


@contextmanager
def working() -> Iterator["Progress"]:
    """Yield a function to report progress to: a bar in a terminal, or rare lines in a log."""
    with on_first_compilation(lambda: say("Compiling. This is done once, then cached.")):
        if not sys.stderr.isatty():
            yield _Log().report
            return
        from rich import progress
        from rich.console import Console

        with progress.Progress(console=Console(stderr=True), transient=True) as bars:
            bar, shown = bars.add_task("", total=None), ""

            def report(stage: str, done: float, total: float) -> None:
                nonlocal shown
                if stage != shown:  # The estimate of the time starts afresh.
                    bars.reset(bar, total=total, description=(shown := stage))
                bars.update(bar, completed=done, total=total)

            yield report


class _Log:
    def __init__(self) -> None:
        self.stage = ""
        self.started = self.said = time.monotonic()

    def report(self, stage: str, done: float, total: float) -> None:
        now = time.monotonic()
        if stage != self.stage:
            self.stage, self.started = stage, now
        if now - self.said > QUIET_SECONDS and 0 < done < total:
            left = (now - self.started) * (total - done) / done
            estimate = f"{left:.0f} s" if left < 120 else f"{left / 60:.0f} min"
            say(f"{stage}: {done / total:.0%}, about {estimate} left")
            self.said = now


def show_summary(findings: "Findings", folder: Path, segments_only: bool = False) -> None:
    segmented = findings.segmented
    from cghseg.analysis.peak_names import significant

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
