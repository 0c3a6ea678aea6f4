"""The public function that tests a result's findings against clinical variables."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from cghseg.core.context import setting
from cghseg.core.parallel import threads
from cghseg.core.progress import LISTENER, Progress
from cghseg.data.groups import fold, patients_column
from cghseg.data.recoding import recodings
from cghseg.data.run_record import AssociationOptions
from cghseg.data.survival import Survival, times_to_event
from cghseg.data.variables import Variable, variable
from cghseg.errors import InputError
from cghseg.options import Samples, Settings
from cghseg.options.commands import ClinicalOptions
from cghseg.options.declaration import as_list, documented
from cghseg.read.barcodes import patients_of
from cghseg.read.containers.source import Input
from cghseg.read.later_sheet import with_columns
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
    `patient` is the run's, or else a column that is named so, or else TCGA's barcodes tell.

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
    findings, (sheet, notes) = result.findings, with_columns(result.segmented, samples, patient)
    patient = patient or patients_column(sheet, result.segmented.settings)
    if not patient and len(set(patients := patients_of(result.segmented.samples))) < len(sheet):
        sheet, patient = sheet.assign(patient=patients), "patient"
    relabelled = replace(findings, segmented=result.segmented.with_sheet(sheet))
    rows = relabelled.counted_in_cohort(patient)
    if len(rows) < len(sheet):
        notes.append(f"{len(rows)} samples count: one for each patient, and no fragmented one.")
    counted, columns = sheet.iloc[rows], (as_list(with_), as_list(adjust))
    pools = {new: as_list(old) for new, old in (pool or {}).items()}
    recoding = recodings(counted, *columns, pools, _orders(order))
    read = [variable(counted, name, recoding[name]) for name in dict.fromkeys(columns[0])]
    covariates = [variable(counted, name, recoding[name]) for name in dict.fromkeys(columns[1])]
    outcomes: list[Variable | Survival] = list(read)
    if survival:
        outcomes.append(times_to_event(counted, *survival))
    notes += dict.fromkeys(map(str, [*outcomes, *covariates]))
    with threads(1), setting(LISTENER, progress or LISTENER.get()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="statsmodels")  # Separation is dealt with.
        table = associations(findings, rows, outcomes, covariates)
    asked = AssociationOptions(as_list(with_), as_list(adjust), as_list(survival), patient, notes)
    run = replace(result.segmented.run, associations=asked)
    segmented = replace(relabelled.segmented, run=run)
    stored = {**findings.stored, "associations": table}
    return Result(replace(findings, segmented=segmented, stored=stored))


def _orders(order: Any) -> list[list[str]]:
    """One order or several, each as a list or with commas."""
    given = [order] if isinstance(order, str) else list(order or [])
    if given and all(isinstance(names, str) and "," not in names for names in given):
        given = [given]
    lists = (names.split(",") if isinstance(names, str) else as_list(names) for names in given)
    orders = [[name.strip() for name in names] for names in lists]
    if any(len(set(map(fold, names))) < max(len(names), 2) for names in orders):
        raise InputError("--order takes two or more different values, as in Ta,T1,T2+.")
    return orders
