from typing import Any

import cghseg
from cghseg.cli.options import Folder
from cghseg.cli.terminal import say


def ploidy(folder: Folder, **given: Any) -> None:
    """Estimate each tumour's purity, ploidy and whole copies, and add those tables to a result.

    `cghseg plot DIR --sample NAME` then draws a tumour's solution.
    """
    from cghseg.report.sentences import ploidy_finding
    from cghseg.write.results import add_tables
    from cghseg.write.staging import taking_turns

    with taking_turns(folder):
        result = cghseg.ploidy(cghseg.read_result(folder), **given)
        add_tables(result.findings, folder, ["ploidy", "copies", "alterations"])
    say(ploidy_finding(result.ploidy))
    say(f"Wrote {folder / 'ploidy.tsv'} and {folder / 'copies.tsv'}")
