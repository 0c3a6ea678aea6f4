from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.options import Given, with_options
from cghseg.cli.terminal import say, working
from cghseg.options import Inputs


@with_options(inputs=Inputs)
def ploidy(
    folder: shared.Folder,
    purity: Annotated[
        str | None, Option(metavar="COLUMN", help="The sheet's column of known purities.")
    ] = None,
    ploidy: Annotated[
        str | None, Option(metavar="COLUMN", help="The sheet's column of known ploidies.")
    ] = None,
    compression: Annotated[
        float | None,
        Option(metavar="X", help="The platform's log ratio over the true one. By default, learnt."),
    ] = None,
    *,
    inputs: Given,
) -> None:
    """Estimate each tumour's purity, ploidy and whole copies, and add those tables to a result.

    `cghseg plot DIR --sample NAME` then draws a tumour's solution.
    """
    from cghseg import read_result, stages
    from cghseg.report.sentences import ploidy_finding
    from cghseg.write.results import add_tables

    with working():
        result = read_result(folder)
        result = stages.ploidy(
            result, purity=purity, ploidy=ploidy, compression=compression, **inputs
        )
        add_tables(result.findings, folder, ["ploidy", "copies", "alterations"])
    say(ploidy_finding(result.ploidy))
    say(f"Wrote {folder / 'ploidy.tsv'} and {folder / 'copies.tsv'}")
