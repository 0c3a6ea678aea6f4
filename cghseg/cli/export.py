from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say


def export(
    folder: shared.Folder,
    to: Annotated[
        str, Option(metavar="TOOL", help="igv, cbioportal, gistic, bed, vcf or medicc2.")
    ],
    out: shared.Out,
    study: Annotated[str, Option(metavar="ID", help="cBioPortal's study identifier.")] = "cghseg",
    genome_build: Annotated[
        str | None,
        Option(metavar="NAME", help="For cBioPortal: hg19 or hg38, if the run had no --genome."),
    ] = None,
    force: shared.Force = False,
) -> None:
    """Write a result's segments for another tool."""
    from cghseg import read_result, stages
    from cghseg.write.exports import gistic_command

    result = read_result(folder)
    for path in stages.export(result, to, out, study=study, genome_build=genome_build, force=force):
        say(f"Wrote {path}")
    if to == "medicc2" and "major" not in result.copies:
        say("These are total copies. Give MEDICC2 --total-copy-numbers --input-allele-columns cn.")
    if to == "gistic":
        say(
            "GISTIC's default, -js 8, merges away every segment of 8 markers or fewer. This keeps "
            f"the events here, given the reference file of the probes' build:\n"
            f"  {gistic_command(result.segmented, out)}"
        )
