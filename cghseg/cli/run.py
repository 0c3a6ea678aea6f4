from pathlib import Path
from typing import TYPE_CHECKING, Any

from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out, Probes
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.results import write_folder
from cghseg.cli.terminal import show_notes
from cghseg.errors import InputError
from cghseg.options import Output, ReadOptions, Samples, Settings

if TYPE_CHECKING:
    from cghseg.core.progress import Progress
    from cghseg.result import Result


def run(probes: Probes, out: Out, **given: Any) -> None:
    """Segment a cohort, and write tables, figures and a report.

    PROBES may also be a folder from `cghseg prepare`.
    """

    def make(progress: "Progress") -> "Result":
        from cghseg.read.progress import reporting_to

        use_threads(given.get("jobs"))
        is_prepared = len(probes) == 1 and Path(probes[0]).is_dir()
        with reporting_to(progress), loading_meanwhile(given.get("jobs"), ["cghseg.stages"]):
            if not is_prepared:
                cohort = read_probes(probes, given)
        from cghseg.stages import read_prepared, segment_with

        settings = given
        if is_prepared:
            cohort = prepared = read_prepared(Path(probes[0]), given.get("chroms", []))
            settings = prepared.settings | given
            is_regrouped = settings["group_by"] != prepared.settings["group_by"]
            has_controls = "normals" in given or "reference" in given
            if is_regrouped or has_controls or Samples.chosen(given) or ReadOptions.chosen(given):
                fixed = "the sheet, groups, normals, reference and input options"
                raise InputError(f"Give {fixed} to `cghseg prepare`.")
        inputs = with_normals_read(cohort, given)
        show_notes(cohort.notes)
        result = segment_with(cohort, Settings.among(settings), inputs, progress)
        show_notes(note for note in result.segmented.run.notes if note not in cohort.notes)
        return result

    write_folder(out, Output.among(given), make)
