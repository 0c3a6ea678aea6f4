from typing import Annotated, Any

from typer import Option

import cghseg
from cghseg.cli.options import Folder, Out
from cghseg.cli.terminal import say

TOOLS = "igv, cbioportal, gistic, bed, vcf, medicc2 or xlsx."
Tool = Annotated[str, Option(metavar="TOOL", help=TOOLS)]


def export(folder: Folder, to: Tool, out: Out, **given: Any) -> None:
    """Write a result's segments for another tool, or its tables as a workbook."""
    from cghseg.write.exports import gistic_command

    result = cghseg.read_result(folder)
    for path in cghseg.export(result, to, out, **given):
        say(f"Wrote {path}")
    if to == "medicc2" and "major" not in result.copies:
        say("These are total copies. Give MEDICC2 --total-copy-numbers --input-allele-columns cn.")
    if to == "gistic":
        say(
            "GISTIC's default, -js 8, merges away every segment of 8 markers or fewer. This keeps "
            f"the events here, given the reference file of the probes' build:\n"
            f"  {gistic_command(result.segmented, out)}"
        )
