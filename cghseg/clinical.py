"""The public function that tests a result's findings against clinical variables."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from cghseg.analysis.patients import patients_column
from cghseg.cohort import as_list
from cghseg.core.parallel import threads
from cghseg.core.progress import Progress
from cghseg.data import variables
from cghseg.data.groups import fold, labels
from cghseg.data.run_record import AssociationOptions
from cghseg.data.segmented import Segmented
from cghseg.errors import InputError, listing
from cghseg.options import ReadOptions
from cghseg.read.containers.source import Input
from cghseg.read.sheet import Sheet
from cghseg.result import Result


def associate(
    result: Result,
    with_: Sequence[str] | None = None,
    *,
    samples: Input | None = None,
    order: Sequence[str] | Sequence[Sequence[str]] | None = None,
    pool: Mapping[str, Sequence[str]] | None = None,
    adjust: Sequence[str] | None = None,
    survival: tuple[str, str] | None = None,
    patient: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Test each significant arm and peak, and each measure of burden, against clinical variables.

    Parameters
    ----------
    result : Result
        A segmented cohort.
    with_ : list of str, optional
        Columns of the sample sheet, which hold categories or numbers. This is `--with`.
    samples : path, file or DataFrame, optional
        A sample sheet, whose columns are added to the result's.
    order : list of str, or a list of such lists, optional
        Categories from the lowest to the highest. A column that has them is tested for a trend.
    pool : dict, optional
        For each new category, the values that it replaces.
    adjust : list of str, optional
        Columns to allow for as covariates.
    survival : two str, optional
        The columns of the time of follow-up, and of whether the event happened then.
    patient : str, optional
        The column of patients, each of whom counts once. By default it is the run's, or else one
        that is named "patient".
    progress : callable, optional
        It is told the name of the step, and how much of how much is done.

    Returns
    -------
    Result
        The same result, with `associations`. `run.associations` says how each column was read.

    Raises
    ------
    InputError
        If a column cannot be used. The message says how to correct it.

    Examples
    --------
    >>> found = cghseg.associate(result, "stage", order=["Ta", "T1", "T2+"]).associations
    >>> list(found)[:5]
    ['event', 'variable', 'test', 'n', 'effect']
    """
    from cghseg.analysis.associations import associations  # statsmodels is slow to import.

    if not with_ and not survival:
        raise InputError("There is nothing to test against. Give --with COLUMN or --survival.")
    findings, sheet, notes = result.findings, _with_columns(result.segmented, samples), list[str]()
    patient = patient or patients_column(sheet, result.segmented.settings)
    relabelled = replace(findings, segmented=replace(result.segmented, sheet=sheet))
    rows = relabelled.counted_in_cohort(patient)
    if len(rows) < len(sheet):
        notes.append(f"{len(rows)} samples count: one for each patient, and no fragmented one.")
    counted, orders = sheet.iloc[rows], _orders(order)
    pools = _pools(pool or {}, counted, [*as_list(with_), *as_list(adjust)])
    read, covariates = (
        [variables.variable(counted, name, orders, pools) for name in dict.fromkeys(as_list(names))]
        for names in (with_, adjust)
    )
    for own in orders:
        if not any(
            list(map(fold, own)) == list(map(fold, v.levels)) and v.kind == "ordered"
            for v in read + covariates
        ):
            raise InputError(
                f"No column that is tested has all of {listing(own)}. Correct --order."
            )
    outcomes: list[variables.Variable | variables.Survival] = [
        *read,
        *([variables.survival(counted, *survival)] if survival else []),
    ]
    notes += dict.fromkeys(map(str, [*outcomes, *covariates]))
    with threads(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="statsmodels")  # Separation is dealt with.
        table = associations(
            findings.recurrence.tested, findings.carried, rows, outcomes, covariates, progress
        )
    asked = AssociationOptions(as_list(with_), as_list(adjust), as_list(survival), patient, notes)
    run = replace(result.segmented.run, associations=asked)
    segmented = replace(result.segmented, sheet=sheet, run=run)
    return Result(
        replace(findings, segmented=segmented, stored={**findings.stored, "associations": table})
    )


def _with_columns(segmented: Segmented, given: Input | None) -> pd.DataFrame:
    """The result's sheet with the columns of another, which are empty for samples that it lacks."""
    old = segmented.sheet
    if given is None:
        return old
    new, source, _ = Sheet.read(given, ReadOptions()).match(segmented.samples, may_pick=True)
    new, settings = old[["sample"]].merge(new, "left", "sample").fillna(""), segmented.settings
    for name in (
        settings.group_by,
        settings.patient,
        settings.joint_by,
        settings.sex,
        settings.baseline,
    ):
        if name and name in new and name in old and labels(new, name) != labels(old, name):
            raise InputError(
                f"{source.name}: its column {name!r} differs from the one that the result was made "
                "with. Rename it, or give the sheet to `cghseg analyse`."
            )
    return old.assign(**{name: new[name].to_numpy() for name in new})


def _orders(order: Any) -> list[list[str]]:
    """One order or several, each as a list or with commas."""
    given = [order] if isinstance(order, str) else list(order or [])
    if given and all(isinstance(own, str) and "," not in own for own in given):
        given = [given]
    orders = [
        [name.strip() for name in own.split(",")] if isinstance(own, str) else as_list(own)
        for own in given
    ]
    if any(len(set(map(fold, own))) < max(len(own), 2) for own in orders):
        raise InputError("--order takes two or more different values, as in Ta,T1,T2+.")
    return orders


def _pools(
    pool: Mapping[str, Sequence[str]], sheet: pd.DataFrame, columns: list[str]
) -> dict[str, str]:
    seen = {fold(cell) for name in columns for cell in labels(sheet, name) if cell}
    if unknown := [old for own in pool.values() for old in as_list(own) if fold(old) not in seen]:
        raise InputError(f"No column that is tested has {listing(unknown)}. Correct --pool.")
    return {fold(old): new for new, own in pool.items() for old in as_list(own)}
