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
from cghseg.options import ReadOptions, Samples, Settings
from cghseg.options.commands import ClinicalOptions
from cghseg.options.declaration import documented
from cghseg.read.containers.source import Input
from cghseg.read.sheet import Sheet
from cghseg.result import Result


@documented(Samples, ClinicalOptions, Settings)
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

    The columns of `samples` are added to the result's sheet. `order` is a list of categories, or
    several such lists, and `pool` is a dict from each new category to its values. By default,
    `patient` is the run's, or else a column that is named "patient".

    Parameters
    ----------
    result : Result
        A segmented cohort.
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
    >>> tested = cghseg.associate(result, "stage", order=["Ta", "T1", "T2+"])
    >>> list(tested.associations)[:5]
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
    ordered = [list(map(fold, v.levels)) for v in read + covariates if v.kind == "ordered"]
    for levels in orders:
        if list(map(fold, levels)) not in ordered:
            fault = f"No column that is tested has all of {listing(levels)}"
            raise InputError(f"{fault}. Correct --order.")
    outcomes: list[variables.Variable | variables.Survival] = list(read)
    if survival:
        outcomes.append(variables.survival(counted, *survival))
    notes += dict.fromkeys(map(str, [*outcomes, *covariates]))
    with threads(1), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="statsmodels")  # Separation is dealt with.
        tested = findings.recurrence.tested
        table = associations(tested, findings.carried, rows, outcomes, covariates, progress)
    asked = AssociationOptions(as_list(with_), as_list(adjust), as_list(survival), patient, notes)
    run = replace(result.segmented.run, associations=asked)
    segmented = replace(result.segmented, sheet=sheet, run=run)
    stored = {**findings.stored, "associations": table}
    return Result(replace(findings, segmented=segmented, stored=stored))


def _with_columns(segmented: Segmented, given: Input | None) -> pd.DataFrame:
    """The result's sheet with the columns of another, which are empty for samples that it lacks."""
    old = segmented.sheet
    if given is None:
        return old
    new, source, _ = Sheet.read(given, ReadOptions()).match(segmented.samples, may_pick=True)
    new, settings = old[["sample"]].merge(new, "left", "sample").fillna(""), segmented.settings
    used = settings.group_by, settings.patient, settings.joint_by, settings.sex, settings.baseline
    for name in used:
        if name and name in new and name in old and labels(new, name) != labels(old, name):
            raise InputError(
                f"{source.name}: its column {name!r} differs from the one that the result was made "
                "with. Rename it, or give the sheet to `cghseg analyse`."
            )
    return old.assign(**{name: new[name].to_numpy() for name in new})


def _orders(order: Any) -> list[list[str]]:
    """One order or several, each as a list or with commas."""
    given = [order] if isinstance(order, str) else list(order or [])
    if given and all(isinstance(names, str) and "," not in names for names in given):
        given = [given]
    orders = [
        [name.strip() for name in names.split(",")] if isinstance(names, str) else as_list(names)
        for names in given
    ]
    if any(len(set(map(fold, names))) < max(len(names), 2) for names in orders):
        raise InputError("--order takes two or more different values, as in Ta,T1,T2+.")
    return orders


def _pools(
    pool: Mapping[str, Sequence[str]], sheet: pd.DataFrame, columns: list[str]
) -> dict[str, str]:
    seen = {fold(cell) for name in columns for cell in labels(sheet, name) if cell}
    pooled = {old: new for new, values in pool.items() for old in as_list(values)}
    if unknown := [old for old in pooled if fold(old) not in seen]:
        raise InputError(f"No column that is tested has {listing(unknown)}. Correct --pool.")
    return {fold(old): new for old, new in pooled.items()}
