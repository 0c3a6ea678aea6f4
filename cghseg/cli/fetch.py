import shlex
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from cghseg.cli.options import Out
from cghseg.cli.terminal import say
from cghseg.errors import InputError, listing

NAME = "bladder, a GEO series such as GSE17907, or a build such as hg19."
COPIES = "A copy on disk, in place of a download. A build takes two, or their folder."
Name = Annotated[str, Argument(metavar="NAME", help=NAME)]
Copies = Annotated[list[Path] | None, Option("--from", metavar="FILE", help=COPIES)]


def fetch(name: Name, out: Out, copies: Copies = None, force: bool = False) -> None:
    """Download a public cohort, or a genome build's bands and genes."""
    from cghseg.data.builds import ALIASES, build_named
    from cghseg.datasets.genomes import fetch_genome
    from cghseg.datasets.geo import ACCESSION, fetch_series

    copy = copies[-1] if copies else None
    if name == "bladder":
        _fetch_bladder(out, copy, force)
    elif ACCESSION.fullmatch(name):
        path = fetch_series(name.upper(), out, copy, force)
        say(f"Wrote {path}. See what it holds with: cghseg check {shlex.quote(str(path))}")
    elif build := build_named(name):
        fetch_genome(build, out, copies or [], force)
        say(f"Wrote {out}. Give it to --genome, and credit the UCSC Genome Browser.")
    else:
        raise InputError(
            f"No data set is named {name!r}. Give 'bladder', a GEO series such as 'GSE17907', or "
            f"one of {listing(ALIASES)}."
        )


def _fetch_bladder(out: Path, copy: Path | None, force: bool) -> None:
    from cghseg.data.ratios import paths_of
    from cghseg.datasets.bladder import CITATION, fetch_bladder
    from cghseg.write.folder import publish
    from cghseg.write.tsv import write_tsv

    cohort = fetch_bladder(copy)
    with publish(out, "data", force, paths_of(cohort.sources)) as new:
        write_tsv(new / "probes.tsv", cohort.to_frame(), digits=15)
        write_tsv(new / "samples.tsv", cohort.samples)
    say(f"Wrote probes.tsv and samples.tsv to {out}.\nPlease cite: {CITATION}")
