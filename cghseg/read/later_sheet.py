"""Adding the columns of a sheet of samples, or of patients, to those that a result has."""

import pandas as pd

from cghseg.data.groups import labels, patients_column
from cghseg.data.names import longest_prefix
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError
from cghseg.options import ReadOptions
from cghseg.read.barcodes import longer_or_shorter
from cghseg.read.containers.source import Input
from cghseg.read.sheet import Sheet


def with_columns(
    segmented: Segmented, given: Input | None, patient: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """The result's sheet with the columns of another, and notes."""
    old, settings = segmented.sheet, segmented.settings
    if given is None:
        return old, []
    later = Sheet.read(given, ReadOptions())
    new, notes = _joined(old, later, patient or patients_column(old, settings))
    used = settings.group_by, settings.patient, settings.joint_by, settings.sex, settings.baseline
    for name in used:
        if name and name in old and labels(new, name) != labels(old, name):
            raise InputError(
                f"{later.source.name}: its column {name!r} differs from the one that the result "
                "was made with. Rename it, or give the sheet to `cghseg analyse`."
            )
    return new, notes


def _joined(old: pd.DataFrame, sheet: Sheet, patient: str | None) -> tuple[pd.DataFrame, list[str]]:
    """The joined sheet, and notes. A stored cell stays unless the later sheet fills it anew.

    `patient` names the column of patients, which may be in either sheet.
    """
    samples, patient = old["sample"].tolist(), patient if patient in old else None
    # A column names samples or patients only if few of its cells are alike.
    keys = (cells for cells in sheet.columns.values() if 4 * len(set(cells)) > len(cells))
    listed = {cell for cells in keys for cell in cells if cell}
    names, notes = samples, []
    if not _any_listed(samples, listed):
        prefixes = (longest_prefix(sample, listed) for sample in samples)
        patients = labels(old, patient) if patient else list(prefixes)
        if _any_listed(list(filter(None, patients)), listed):
            names = [name or sample for name, sample in zip(patients, samples)]
            how = f"their {patient!r}" if patient else "how their names start"
            notes.append(f"{sheet.source.name} lists patients, so samples were matched by {how}.")
    new, *_ = sheet.match(list(dict.fromkeys(names)), may_pick=True, if_absent="nothing is added")
    new = new.set_index("sample").reindex(names).fillna("").set_axis(old.index)
    if len(set(names)) < len(names) and not patient and "patient" not in new:
        new["patient"] = names
    kept = {name: new[name].where(new[name] != "", old.get(name, "")) for name in new}
    return old.assign(**kept), notes


def _any_listed(names: list[str], listed: set[str]) -> bool:
    folded = {name.casefold() for name in listed}
    is_listed = any(name.casefold() in folded for name in names)
    return is_listed or bool(longer_or_shorter(names, listed))
