"""The README.txt of a result folder, which says what each file is."""

from collections.abc import Collection
from fnmatch import filter as matching
from pathlib import Path
from textwrap import fill

from cghseg.analysis.findings import Findings
from cghseg.write.folder import RESULT, SEAL, files_written

NAME = "README.txt"
FILES = {
    "report.html": "The findings, the figures and a page for each sample. Open it in a browser.",
    "segments.tsv": "Each sample's segments, with their log2 ratios and calls.",
    "alterations.tsv": "Each sample's gains, losses and lost alleles, with bands and genes.",
    "recurrent.tsv": "The peaks of recurrent gain and loss, in each group.",
    "arms.tsv": "How often each chromosome arm is gained and lost, in each group.",
    "cohort_recurrent.tsv": "The peaks of all groups together.",
    "cohort_arms.tsv": "The arms of all groups together.",
    "events.tsv": "Which samples carry each significant arm and peak.",
    "genes.tsv": "Each gene's log2 ratio in each sample.",
    "gene_calls.tsv": "Each gene's call in each sample, from -2 to 2.",
    "comparison.tsv": "The tests between the groups, region by region.",
    "comparison_pairs.tsv": "The test of each region in each pair of groups.",
    "burden.tsv": "How altered each group's genomes are.",
    "associations.tsv": "Each event against clinical variables and survival.",
    "joint_regions.tsv": "Which of a patient's samples have each change.",
    "ploidy.tsv": "Each tumour's purity and ploidy.",
    "copies.tsv": "Each segment's whole copies.",
    "quality.tsv": "Each sample's noise, and any flags against it.",
    "related.tsv": "Pairs of samples that are duplicates or of one clone.",
    "review.tsv": "Stretches of probes that the fit may have got wrong.",
    "flagged.tsv": "Probes that are off in most samples.",
    "probe_quality.tsv": "Each probe's offset, noise and weight.",
    "breakpoints.tsv": "Each group's breakpoints, and the samples that have them.",
    "shared_breakpoints.tsv": "Their intervals, and the samples whose level changes at each.",
    "regions.tsv": "The stretches between those breakpoints, with their frequencies.",
    "smoothed.tsv": "Each sample's fitted log2 ratio at each probe.",
    "clusters.tsv": "The samples in the order of the clustered heatmap.",
    "figures/*": "The figures, at a journal's width. `cghseg plot` draws more.",
    "run.json": "The version, the options and the checksums of the inputs.",
    "*.parquet": "The same tables with exact numbers, and the input as it was read. cghseg needs "
    "these to open the folder again.",
}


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
    present = [name for name in FILES if matching(files, name)]
    peaks = "cohort_recurrent.tsv" if len(segmented.groups) > 1 else "recurrent.tsv"
    wanted = ["report.html", peaks, "segments.tsv", "alterations.tsv", "quality.tsv"]
    if not findings.has_recurrence:
        wanted.remove(peaks)
    first = [name for name in wanted if name in present][:3]

    def lines(names: list[str]) -> str:
        indent = " " * 24
        return "".join(
            fill(FILES[name], 100, initial_indent=f"  {name:22}", subsequent_indent=indent) + "\n"
            for name in names
        )

    return (
        f"Results of cghseg {segmented.run.package_version}, for research use only.\n\n"
        f"Open these three first:\n{lines(first)}\n"
        f"The other files:\n{lines([name for name in present if name not in first])}\n"
        "Tables are tab-separated. Positions start at 1, and an interval includes both ends.\n"
    )
