from pathlib import Path
from typing import Annotated

from typer import Argument

from cghseg.cli.options import Given, Out, with_options
from cghseg.cli.results import write_folder
from cghseg.options import Output

Parts = Annotated[list[Path], Argument(metavar="DIR...", help="Result folders of one input.")]


@with_options(output=Output)
def merge(parts: Parts, out: Out, *, output: Given) -> None:
    """Join runs on different chromosomes or groups into one result."""
    from cghseg import stages

    write_folder(out, Output(**output), lambda _: stages.merge(parts))
