"""--normals, which takes many files and reads them as the samples are read."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cghseg.cohort import Cohort


def spread_normals(arguments: list[str]) -> list[str]:
    """`--normals a b` as `--normals a --normals b`, since the parser gives an option one value."""
    spread, flag = list[str](), ""
    for argument in arguments:
        if argument.startswith("-") and argument != "-":
            flag = argument.partition("=")[0]
        elif flag == "--normals" and spread[-1] != flag:
            spread.append(flag)
        spread.append(argument)
    return spread


def read_normals(
    files: list[str] | None, cohort: "Cohort", reading: dict[str, Any]
) -> "Cohort | None":
    """With the cohort's input options, but for those that name its samples' columns."""
    from cghseg.cohort import read_cohort

    if not files:
        return None
    values = [
        name for name in reading["value_columns"] or () if name not in set(cohort.samples["sample"])
    ]
    own: dict[str, Any] = {"value_columns": values, "ignore_columns": None}
    return read_cohort(files, **reading | own)
