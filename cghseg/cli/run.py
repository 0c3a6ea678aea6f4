from pathlib import Path
from typing import Any

import cghseg
from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out, Probes
from cghseg.cli.process import loading_meanwhile
from cghseg.cli.results import checked_output, write_folder
from cghseg.cli.terminal import show_notes
from cghseg.errors import InputError
from cghseg.options import ReadOptions, Samples, Settings


def run(probes: Probes, out: Out, **given: Any) -> None:
    """Segment a cohort, and write tables, figures and a report.

    PROBES may also be a folder from `cghseg prepare`.
    """
    output = checked_output(out, given)
    if len(probes) == 1 and Path(probes[0]).is_dir():
        return write_folder(_of_prepared(Path(probes[0]), given).findings, out, output)
    with loading_meanwhile(given.get("jobs")):
        cohort = read_probes(probes, given)
    from cghseg.stages import segment_with

    inputs = with_normals_read(cohort, given)
    show_notes(cohort.notes)
    write_folder(segment_with(cohort, Settings.among(given), inputs).findings, out, output)


def _of_prepared(folder: Path, given: dict[str, Any]) -> "cghseg.Result":
    from cghseg.stages import segment_prepared
    from cghseg.write.prepared import open_prepared

    prepared = open_prepared(folder, given.get("chroms", []))
    is_regrouped = (prepared.settings | given)["group_by"] != prepared.settings["group_by"]
    has_controls = "normals" in given or "reference" in given
    if is_regrouped or has_controls or Samples.chosen(given) or ReadOptions.chosen(given):
        fixed = "the sheet, groups, normals, reference and input options"
        raise InputError(f"Give {fixed} to `cghseg prepare`.")
    return segment_prepared(folder, prepared, given)
