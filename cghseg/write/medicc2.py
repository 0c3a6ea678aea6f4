"""MEDICC2's input: whole copies of each sample, on the same segments for all of a patient's.

MEDICC2 takes no missing value, and roots its tree at a normal with one copy of each allele. So an
allele that is unknown, or that a man never had, is written as having had no event.
"""

from collections.abc import Iterable
from itertools import product

import numpy as np
import pandas as pd

from cghseg.analysis.copies import copies_of
from cghseg.analysis.findings import Findings
from cghseg.core.arrays import Floats
from cghseg.data.genome import HUMAN, chromosome_keys
from cghseg.data.groups import EVERYONE, labels, patients_column
from cghseg.data.names import slug
from cghseg.errors import listing, warn

MOST_COPIES = 8  # MEDICC2 counts no higher.


def medicc2_files(findings: Findings, names: list[str]) -> dict[str, Iterable[str]]:
    """A file for each patient, or one for all if no patient is known. `names` are the samples'."""
    segmented, ploidies = findings.segmented, findings["ploidy"]["ploidy"].to_numpy()
    segments, intervals, settings = segmented.segments, segmented.intervals, segmented.settings
    if np.isnan(ploidies).any():
        flat = listing(np.array(segmented.samples)[np.isnan(ploidies)])
        warn(f"{flat} has too few changes for an estimate of ploidy, and is written as diploid.")
    unchanged = np.fmax((ploidies / 2).round(), 1)  # An allele has 2 copies in a doubled genome.
    alleles = _alleles(findings, unchanged[segments.sample])
    has_alleles, keys = "major" in findings["copies"], chromosome_keys(segmented.genome)
    column = settings.patient or settings.joint_by or patients_column(segmented.sheet, settings)
    patients = labels(segmented.sheet, column) if column else [EVERYONE] * len(names)
    owners = pd.Series([patient or name for patient, name in zip(patients, names)])
    rows_of, files = owners.groupby(owners, sort=False).indices, dict[str, Iterable[str]]()
    for patient, samples in rows_of.items():
        boundaries = segments.boundaries(samples)
        first, end = boundaries[:-1], boundaries[1:]
        counts = np.array([segments.at(first, copies, samples) for copies in alleles])
        chroms = intervals.table["chrom"].map(keys).to_numpy()[first]
        starts, ends = intervals.starts[first] - 1, intervals.ends[end - 1]
        # It takes neither Y nor any contig.
        usable = np.flatnonzero(np.isfinite(counts).any(axis=(0, 1)) & np.isin(chroms, HUMAN[:-1]))
        counts = np.where(np.isnan(counts), unchanged[samples, None], counts)
        counts = (counts if has_alleles else counts.sum(axis=0)[None]).clip(max=MOST_COPIES)
        lines = ["sample_id\tchrom\tstart\tend\t" + ("cn_a\tcn_b" if has_alleles else "cn")]
        for (row, j), k in product(enumerate(samples), usable):
            cells = names[j], f"chr{chroms[k]}", starts[k], ends[k], *counts[:, row, k].astype(int)
            lines.append("\t".join(map(str, cells)))
        files[f"medicc2_{slug(patient, rows_of)}.tsv"] = lines
    return files


def _alleles(findings: Findings, unchanged: Floats) -> Floats:
    """2 x segments. One with too few markers keeps its neighbour's copies of the minor allele."""
    segmented = findings.segmented
    rows = segmented.tables["segments"].iloc[segmented.segments.row]
    table = copies_of(rows, findings["copies"])
    beside = table["minor"].where(table["copies"] >= 2).groupby([rows["sample"], rows["chrom"]])
    total = table["copies"].to_numpy(float)
    minor = table["minor"].fillna(beside.ffill()).fillna(beside.bfill()).to_numpy(float)
    minor = np.minimum(np.where(np.isnan(minor), unchanged, minor), total // 2)
    alleles = np.where(segmented.normal.copies == 1, [total, unchanged], [total - minor, minor])
    return np.where(np.isnan(total), unchanged, alleles)
