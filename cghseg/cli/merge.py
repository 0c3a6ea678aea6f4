from pathlib import Path
from typing import Annotated, Any

from typer import Argument

import cghseg
from cghseg.cli.options import Out
from cghseg.cli.results import checked_output, write_folder

Parts = Annotated[list[Path], Argument(metavar="DIR...", help="Result folders of one input.")]


def merge(parts: Parts, out: Out, **given: Any) -> None:
    """Join runs on different chromosomes or groups into one result."""
    output = checked_output(out, given)
    write_folder(cghseg.merge(parts).findings, out, output)
