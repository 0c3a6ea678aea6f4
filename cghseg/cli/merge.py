from pathlib import Path
from typing import Annotated

import typer

from cghseg.cli import options as shared
from cghseg.cli.terminal import show_summary, working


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
    from cghseg import stages
    from cghseg.write.folder import check_replaceable
    from cghseg.write.results import write_result

    check_replaceable(out, force)
    kinds = shared.figure_formats(no_plots, formats)
    with working() as progress:
        result = stages.merge(parts)
        write_result(
            result.study,
            out,
            force=force,
            smoothed_tsv=not no_smoothed_tsv,
            formats=kinds,
            progress=progress,
        )
    show_summary(result.study, out)
