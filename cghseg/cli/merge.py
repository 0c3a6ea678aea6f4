from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from cghseg.cli.options import Out
from cghseg.cli.results import write_folder
from cghseg.options import Output

Parts = Annotated[list[Path], Argument(metavar="DIR...", help="Result folders of one input.")]


def merge(parts: Parts, out: Out, **given: Any) -> None:
    """Join runs on different chromosomes or groups into one result."""
    from cghseg import stages

    write_folder(out, Output(**given), lambda _: stages.merge(parts))
