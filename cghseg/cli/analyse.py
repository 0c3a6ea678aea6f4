from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import cghseg
from cghseg.cli.inputs import read_segments_as
from cghseg.cli.options import Out
from cghseg.cli.process import loading_meanwhile
from cghseg.cli.results import checked_output, write_folder
from cghseg.errors import InputError
from cghseg.options import Inputs, ReadOptions, Samples, Settings

SEGMENTS = "One file, or one for each sample; or a result folder."
Segments = Annotated[list[str], Argument(metavar="SEGMENTS...", help=SEGMENTS)]


def analyse(segments: Segments, out: Out, **given: Any) -> None:
    """Call segments and find what recurs, with no new fit.

    SEGMENTS are .seg files, CNVkit's .cns, GATK's segments or a segments.tsv. A result folder keeps
    its genome and its options, and takes new labels. The sheet may list only some of the samples.
    """

    output = checked_output(out, given)
    folder = segments[0] if len(segments) == 1 and Path(segments[0]).is_dir() else None
    if folder and ReadOptions.chosen(given):
        raise InputError(f"{folder} is a result, so it takes no input options. Drop them.")
    with loading_meanwhile(given.get("jobs"), to_segment=False):
        read = cghseg.read_result(folder) if folder else read_segments_as(segments, given)
    options = Samples.chosen(given) | Settings.chosen(given) | Inputs.chosen(given)
    if not folder:
        options.pop("samples", None)  # The sheet was read with the segments.
    write_folder(cghseg.analyse(read, **options).findings, out, output)
