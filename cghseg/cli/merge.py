from pathlib import Path
from typing import Annotated

import typer

from cghseg.cli import options as shared
from cghseg.cli.terminal import show_summary


def merge(
    parts: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="Result folders of one input.")
    ],
    out: shared.Out,
    no_plots: shared.NoPlots = False,
    formats: shared.Formats = None,
    no_smoothed_tsv: shared.NoSmoothed = False,
    force: shared.Force = False,
) -> None:
    """Join runs on different chromosomes or groups into one result."""
    from cghseg import merging
    from cghseg.io.folder import check_replaceable
    from cghseg.io.results import write_result

    check_replaceable(out, force)
    kinds = shared.figure_formats(no_plots, formats)
    result = merging.merge(parts)
    write_result(result, out, force, not no_smoothed_tsv, kinds)
    show_summary(result, out)
