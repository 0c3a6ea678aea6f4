"""Reading the files of --normals as the samples are read."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from cghseg.options import Inputs

if TYPE_CHECKING:
    from cghseg.cohort import Cohort


def with_normals_read(inputs: Inputs, cohort: "Cohort", reading: dict[str, Any]) -> Inputs:
    """Read the normals with the cohort's input options, except those that name its samples."""
    from cghseg.cohort import read_cohort

    if not inputs.normals:
        return inputs
    samples = set(cohort.samples["sample"])
    values = [name for name in reading.get("value_columns", ()) if name not in samples]
    own: dict[str, Any] = {"value_columns": values, "ignore_columns": None}
    own |= {"baf": None, "germline_baf": None, "alleles": False}
    return replace(inputs, normals=read_cohort(inputs.normals, **reading | own))
