"""Reading a command's files with the options that it was `given`."""

from typing import TYPE_CHECKING, Any

import cghseg
from cghseg.options import Inputs, ReadOptions, Samples

if TYPE_CHECKING:
    from cghseg import Cohort, Segments


def read_probes(files: list[str], given: dict[str, Any]) -> "Cohort":
    return cghseg.read_cohort(files, **Samples.chosen(given), **ReadOptions.chosen(given))


def read_segments_as(files: list[str], given: dict[str, Any]) -> "Segments":
    names = [option.name for option in ReadOptions.of_command("analyse")]
    options = {name: given[name] for name in names if name in given}
    column = options.pop("value_columns", [None])[-1]
    return cghseg.read_segments(files, given.get("samples"), value_column=column, **options)


def with_normals_read(cohort: "Cohort", given: dict[str, Any]) -> Inputs:
    """Read the normals with the cohort's input options, except those that name its samples."""
    if "normals" not in given:
        return Inputs.among(given)
    samples = set(cohort.samples["sample"])
    values = [name for name in given.get("value_columns", ()) if name not in samples]
    options: dict[str, Any] = ReadOptions.chosen(given) | {"value_columns": values}
    options |= {"ignore_columns": (), "baf": None, "germline_baf": None, "alleles": False}
    options["matched_normal"] = None
    return Inputs.among(given | {"normals": cghseg.read_cohort(given["normals"], **options)})
