"""Dividing a cohort's samples into groups, and tumours among patients."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.genome import natural_key
from cghseg.data.names import MISSING, squash, tidy
from cghseg.errors import InputError, listing
from cghseg.options import Settings

EVERYONE = "all"
UNASSIGNED = "unassigned"
# What portals such as the GDC and cBioPortal write for a value that is not known
NOT_KNOWN = {
    *("[not available]", "[not applicable]", "[not evaluated]", "[not reported]", "[unknown]"),
    *("[discrepancy]", "[pending]", "[completed]", "not reported", "not available", "'--"),
}
DISAGREEING = "[Rows disagree] "  # starts a cell that was merged from a sample's several rows
PATIENT_COLUMNS = "patient", "patientid", "casesubmitterid", "casessubmitterid", "usubjid"
LARGEST_SET = 1000  # samples
# Stages that precede T1 although they sort after it
EARLY = ("normal", "control", "t0", "ta", "tis", "cis")


def fold(label: str) -> str:
    """A label as it is compared: T1, t1 and "T1 " are one."""
    return " ".join(tidy(label).casefold().split())


def is_unknown(label: str) -> bool:
    """A label such as "none" may mean no treatment, though it would be no number."""
    folded = fold(label)
    return folded in NOT_KNOWN or (folded in MISSING and folded not in ("none", "nd", "-"))


def labels(samples: pd.DataFrame, column: str) -> list[str | None]:
    """A column of the sheet, with each label in its commonest spelling, and None for missing."""
    if samples.shape[1] == 1 and column != "sample":
        raise InputError(f"The column {column!r} needs a sample sheet. Give one with --samples.")
    matches = [column] if column in samples else [c for c in samples if squash(c) == squash(column)]
    if len(matches) != 1:
        raise InputError(
            f"The sample sheet has no filled column {column!r}. Choose from "
            f"{listing(samples.columns[1:], 20)}."
        )
    cells = samples[matches[0]].tolist()
    if matches == ["sample"]:
        return cells
    for name, cell in zip(samples["sample"], cells):
        if cell.startswith(DISAGREEING):
            raise InputError(
                f"The sample {name!r} is listed twice or more in the sheet, with different values "
                f"of {column!r}: {cell.removeprefix(DISAGREEING)}. Keep one."
            )
    spelling: dict[str, str | None] = {fold(cell): None for cell in cells if is_unknown(cell)}
    for cell, _ in sorted(Counter(cells).items(), key=lambda item: (-item[1], item[0])):
        spelling.setdefault(fold(cell), cell)
    return [spelling[fold(cell)] for cell in cells]


def split(samples: pd.DataFrame, column: str | None) -> tuple[dict[str, Ints], list[str]]:
    """Each group's samples, in a sensible order of groups, and a note on any that have none."""
    if column is None:
        return {EVERYONE: np.arange(len(samples))}, []
    given = labels(samples, column)
    member = np.array([label or UNASSIGNED for label in given], object)
    lost = [name for name, label in zip(samples["sample"], given) if label is None]
    notes = []
    if lost:
        notes.append(f"No {column} for {listing(lost, 20)}, so they form the group {UNASSIGNED!r}.")
    names = sorted(set(member), key=stage_order)
    return {name: np.flatnonzero(member == name) for name in names}, notes


def with_panels(groups: list[str]) -> list[str]:
    """Samples with no group get no panel of their own in a figure, unless they are all it has."""
    return [group for group in groups if group != UNASSIGNED] or groups


def stage_order(name: str) -> tuple[int, list[tuple[int, str]], str]:
    stage = re.sub("^[pc](?=t)", "", fold(name))
    rank = EARLY.index(stage) if stage in EARLY else len(EARLY) + (name == UNASSIGNED)
    return rank, natural_key(stage), name


def find_groups(names: Sequence[str], groups: Sequence[str]) -> list[str]:
    """The groups that a user named, each once."""
    known = {fold(group): group for group in groups}
    for name in names:
        if fold(name) not in known:
            raise InputError(f"No group is named {name!r}. Choose from {listing(groups, 20)}.")
    return list(dict.fromkeys(name if name in groups else known[fold(name)] for name in names))


def numbers(
    samples: pd.DataFrame, column: str | None, meaning: str, limits: tuple[float, float]
) -> Floats:
    """A column of the sheet as numbers within the limits, with NaN for missing or for no column."""
    values = np.full(len(samples), np.nan)
    for j, cell in enumerate(labels(samples, column) if column else []):
        if cell is None or cell.casefold() in MISSING:
            continue
        with suppress(ValueError):
            text = cell.replace(",", ".").replace("−", "-")
            values[j] = float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        if not limits[0] <= values[j] <= limits[1]:
            raise InputError(
                f"The sheet's column {column!r} holds {cell!r} for {samples['sample'].iloc[j]!r}. "
                f"Write {meaning}, from {limits[0]:g} to {limits[1]:g}, or leave the cell empty."
            )
    return values


def chosen_samples(
    samples: list[str], wanted: Sequence[str] | None, unwanted: Sequence[str]
) -> Ints:
    """The rows of those that are wanted, which by default are all, and not unwanted."""
    known = set(samples)
    if unknown := [name for name in [*(wanted or []), *unwanted] if name not in known]:
        raise InputError(f"No sample is named {listing(unknown)}. Choose from {listing(samples)}.")
    kept = set(samples if wanted is None else wanted) - set(unwanted)
    if not kept:
        raise InputError("That leaves no sample. Keep at least one.")
    return np.flatnonzero([name in kept for name in samples])


def patients_column(sheet: pd.DataFrame, settings: Settings) -> str | None:
    """The one that the run was given, or else one that is named so."""
    named = (name for name in sheet if squash(name) in PATIENT_COLUMNS)
    return settings.patient or next(named, None)


def sets_of(samples: pd.DataFrame, column: str | None) -> dict[str, Ints]:
    """The rows of each value of the column that two or more samples share."""
    given = pd.Series(labels(samples, column) if column else [], dtype=object)
    rows_of = given.groupby(given, sort=False).indices
    sets = {str(name): rows for name, rows in rows_of.items() if len(rows) > 1}
    if large := [name for name, rows in sets.items() if len(rows) > LARGEST_SET]:
        raise InputError(f"--joint-by takes {LARGEST_SET:,} samples a set. Split {listing(large)}.")
    return sets


def patients_of_sheet(sheet: pd.DataFrame, settings: Settings) -> dict[str, Ints]:
    """The rows of each patient who has several samples."""
    column = settings.joint_by or patients_column(sheet, settings)
    with suppress(InputError):  # A column that nobody asked for need not be usable.
        return sets_of(sheet, column)
    return {}


def is_identifier(values: int, samples: int) -> bool:
    """Whether a column has another value for nearly every sample, as a name or an age has."""
    return values > max(10, samples / 2)


def one_per_patient(
    sheet: pd.DataFrame, noise: Floats, groups: dict[str, Ints], column: str | None
) -> dict[str, Ints]:
    """Keep one tumour of each patient: in the smallest of their groups, the least noisy."""
    if column is None:
        return groups
    patients = labels(sheet, column)
    noise = np.nan_to_num(noise, nan=np.inf)
    tumours = [(len(rows), noise[j], j) for rows in groups.values() for j in rows.tolist()]
    kept: dict[str | int, int] = {}
    for *_, j in sorted(tumours):
        kept.setdefault(patients[j] or j, j)
    return {name: rows[np.isin(rows, list(kept.values()))] for name, rows in groups.items()}
