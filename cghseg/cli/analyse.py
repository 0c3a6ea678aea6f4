from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument

from cghseg.cli.inputs import read_segments_as
from cghseg.cli.options import Out
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.results import write_folder
from cghseg.cli.terminal import show_notes
from cghseg.errors import InputError
from cghseg.options import Inputs, Output, ReadOptions, Samples, Settings

if TYPE_CHECKING:
    from cghseg.core.progress import Progress
    from cghseg.result import Result

Segments = Annotated[
    list[str],
    Argument(metavar="SEGMENTS...", help="One file, or one for each sample; or a result folder."),
]


def analyse(segments: Segments, out: Out, **given: Any) -> None:
    """Call segments and find what recurs, with no new fit.

    SEGMENTS are .seg files, CNVkit's .cns, GATK's segments or a segments.tsv. A result folder keeps
    its genome and its options, and takes new labels. The sheet may list only some of the samples.
    """

    def make(_: "Progress") -> "Result":
        import cghseg

        use_threads(given.get("jobs"))
        folder = segments[0] if len(segments) == 1 and Path(segments[0]).is_dir() else None
        if folder and ReadOptions.chosen(given):
            raise InputError(f"{folder} is a result, so it takes no input options. Drop them.")
        with loading_meanwhile(given.get("jobs"), []):
            read = cghseg.read_result(folder) if folder else read_segments_as(segments, given)
        options = Samples.chosen(given) | Settings.chosen(given) | Inputs.chosen(given)
        if not folder:
            options.pop("samples", None)  # The sheet was read with the segments.
        result = cghseg.analyse(read, **options)
        show_notes(result.segmented.run.notes)
        return result

    write_folder(out, Output.among(given), make)
