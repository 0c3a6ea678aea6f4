from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say


def export(
    folder: shared.Folder,
    to: Annotated[str, Option(metavar="TOOL", help="igv, cbioportal, gistic or bed.")],
    out: shared.Out,
    study: Annotated[str, Option(metavar="ID", help="cBioPortal's study identifier.")] = "cghseg",
    genome_build: Annotated[
        str | None, Option(metavar="NAME", help="For cBioPortal, such as hg38.")
    ] = None,
    force: shared.Force = False,
) -> None:
    """Write a result's segments for another tool."""
    from cghseg import read_result, stages

    for path in stages.export(
        read_result(folder), to, out, study=study, genome_build=genome_build, force=force
    ):
        say(f"Wrote {path}")
