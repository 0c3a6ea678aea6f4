"""The README.txt of a result folder, which says what each file is."""

from collections.abc import Collection
from fnmatch import filter as matching
from pathlib import Path
from textwrap import fill

from cghseg.analysis.findings import Findings
from cghseg.write.folder import RESULT, SEAL, files_written

NAME = "README.txt"
MEANINGS = Path(__file__).with_name("guide.tsv")  # each file's name and a sentence on it


def write_guide(findings: Findings, new: Path, folder: Path, add: bool = False) -> None:
    """Describe the files in `new`, and with `add` also those that `folder` has already.

    A README.txt of the user's own is left as it is.
    """
    earlier = files_written(folder, RESULT)
    if NAME in earlier or not (folder.expanduser() / NAME).exists():
        files = {SEAL, *(path.relative_to(new).as_posix() for path in new.rglob("*.*"))}
        text = _guide(files.union(earlier) if add else files, findings)
        (new / NAME).write_bytes(text.encode())


def _guide(files: Collection[str], findings: Findings) -> str:
    segmented = findings.segmented
    meanings = dict(line.split("\t") for line in MEANINGS.read_text("utf-8").splitlines())
    present = [name for name in meanings if matching(files, name)]
    peaks = "cohort_recurrent.tsv" if len(segmented.groups) > 1 else "recurrent.tsv"
    wanted = ["report.html", peaks, "segments.tsv", "alterations.tsv", "quality.tsv"]
    if not findings.has_recurrence:
        wanted.remove(peaks)
    first = [name for name in wanted if name in present][:3]

    def lines(names: list[str]) -> str:
        entries = (f"  {name:22}{meanings[name]}" for name in names)
        return "".join(fill(entry, 100, subsequent_indent=" " * 24) + "\n" for entry in entries)

    return (
        f"Results of cghseg {segmented.run.package_version}, for research use only.\n\n"
        f"Open these three first:\n{lines(first)}\n"
        f"The other files:\n{lines([name for name in present if name not in first])}\n"
        "Tables are tab-separated. Positions start at 1, and an interval includes both ends.\n"
    )
