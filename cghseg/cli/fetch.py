from pathlib import Path
from typing import Annotated

import typer

from cghseg.cli import options as shared
from cghseg.cli.terminal import say
from cghseg.errors import InputError


def fetch(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The data set: bladder.")],
    out: shared.Out,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FILE", help="A copy on disk, in place of a download."),
    ] = None,
    force: shared.Force = False,
) -> None:
    """Download a public cohort as probes.tsv and samples.tsv."""
    if name != "bladder":
        raise InputError(f"No data set is named {name!r}. The one there is, is 'bladder'.")
    from cghseg.cohort import as_ratios
    from cghseg.datasets.bladder import CITATION, fetch_bladder
    from cghseg.write.folder import publish
    from cghseg.write.tsv import write_tsv

    cohort = fetch_bladder(source)
    with publish(out, "data", force, as_ratios(cohort).paths) as new:
        write_tsv(new / "probes.tsv", cohort.to_frame(), digits=15)
        write_tsv(new / "samples.tsv", cohort.samples)
    say(f"Wrote probes.tsv and samples.tsv to {out}.\nPlease cite: {CITATION}")
