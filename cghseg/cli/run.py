from pathlib import Path
from typing import TYPE_CHECKING

from cghseg.cli.normals import with_normals_read
from cghseg.cli.options import Exclude, Given, Out, Probes, Sheet, with_options
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.results import write_folder
from cghseg.cli.terminal import show_notes
from cghseg.errors import InputError
from cghseg.options import Inputs, Output, ReadOptions, Settings

if TYPE_CHECKING:
    from cghseg.core.progress import Progress
    from cghseg.result import Result


@with_options(settings=Settings, inputs=Inputs, output=Output, reading=ReadOptions)
def run(
    probes: Probes,
    out: Out,
    samples: Sheet = None,
    exclude: Exclude = None,
    *,
    settings: Given,
    inputs: Given,
    output: Given,
    reading: Given,
) -> None:
    """Segment a cohort, and write tables, figures and a report.

    PROBES may also be a folder from `cghseg prepare`.
    """

    def make(progress: "Progress") -> "Result":
        from cghseg.cohort import read_cohort
        from cghseg.read.progress import reporting_to

        use_threads(inputs.get("jobs"))
        is_prepared = len(probes) == 1 and Path(probes[0]).is_dir()
        with (
            reporting_to(progress),
            loading_meanwhile(inputs.get("jobs"), ["cghseg.stages"]),
        ):
            if not is_prepared:
                cohort = read_cohort(probes, samples, exclude=exclude or (), **reading)
        from cghseg.stages import read_prepared, segment_with

        chosen = settings
        if is_prepared:
            cohort = prepared = read_prepared(Path(probes[0]), inputs.get("chroms", []))
            chosen = prepared.settings | settings
            is_regrouped = chosen["group_by"] != prepared.settings["group_by"]
            if (
                samples
                or exclude
                or reading
                or is_regrouped
                or {"normals", "reference"} & set(inputs)
            ):
                raise InputError(
                    "Give the sheet, groups, normals, reference and input options to "
                    " `cghseg prepare`."
                )
        files = with_normals_read(Inputs(**inputs), cohort, reading)
        show_notes(cohort.notes)
        result = segment_with(cohort, Settings(**chosen), files, progress)
        show_notes(note for note in result.segmented.run.notes if note not in cohort.notes)
        return result

    write_folder(out, Output(**output), make)
