from pathlib import Path
from typing import Any

from cghseg.cli.options import Out
from cghseg.cli.results import write_folder
from cghseg.cli.terminal import show_notes
from cghseg.options import Inputs, Output, Settings


def demo(out: Out = Path("cghseg-demo"), **given: Any) -> None:
    """Run the whole job on a simulated cohort."""
    from cghseg import simulate
    from cghseg.stages import segment_with

    cohort, settings = simulate(n_samples=45)[0], Settings(group_by="stage")
    show_notes(cohort.notes)
    write_folder(out, Output(**given), lambda to: segment_with(cohort, settings, Inputs(), to))
