from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument

from cghseg.cli.options import Exclude, Given, Out, Sheet, with_options
from cghseg.cli.process import loading_meanwhile, use_threads
from cghseg.cli.results import write_folder
from cghseg.cli.terminal import show_notes
from cghseg.errors import InputError
from cghseg.options import Inputs, Output, ReadOptions, Settings

if TYPE_CHECKING:
    from cghseg.core.progress import Progress
    from cghseg.result import Result

Segments = Annotated[
    list[str],
    Argument(metavar="SEGMENTS...", help="One file, or one for each sample; or a result folder."),
]


@with_options(settings=Settings, inputs=Inputs, output=Output, reading=ReadOptions)
def analyse(
    segments: Segments,
    out: Out,
    samples: Sheet = None,
    exclude: Exclude = None,
    *,
    settings: Given,
    inputs: Given,
    output: Given,
    reading: Given,
) -> None:
    """Call segments and find what recurs, with no new fit.

    SEGMENTS are .seg files, CNVkit's .cns, GATK's segments or a segments.tsv. A result folder keeps
    its genome and its options, and takes new labels. The sheet may list only some of the samples.
    """

    def make(_: "Progress") -> "Result":
        import cghseg

        use_threads(inputs.get("jobs"))
        is_result = len(segments) == 1 and Path(segments[0]).is_dir()
        if is_result and reading:
            raise InputError(f"{segments[0]} is a result, so it takes no input options. Drop them.")
        given: cghseg.Result | cghseg.Segments
        column = reading.pop("value_columns", [None])[-1]
        with loading_meanwhile(inputs.get("jobs"), []):
            if is_result:
                given, sheet = cghseg.read_result(segments[0]), samples
            else:
                given = cghseg.read_segments(segments, samples, value_column=column, **reading)
                sheet = None
        result = cghseg.analyse(given, samples=sheet, exclude=exclude, **settings, **inputs)
        show_notes(result.segmented.run.notes)
        return result

    write_folder(out, Output(**output), make)
