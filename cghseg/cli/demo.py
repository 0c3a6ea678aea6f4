from pathlib import Path
from typing import Any

import cghseg
from cghseg.cli.options import Out
from cghseg.cli.results import checked_output, write_folder


def demo(out: Out = Path("cghseg-demo"), **given: Any) -> None:
    """Run the whole job on a simulated cohort."""
    output, (cohort, _) = checked_output(out, given), cghseg.simulate(n_samples=45)
    write_folder(cghseg.segment(cohort, "stage").findings, out, output)
