"""The ending that the commands which write a result folder have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from cghseg.cli.terminal import show_summary, working
from cghseg.options import Output

if TYPE_CHECKING:
    from cghseg.core.progress import Progress
    from cghseg.result import Result


def write_folder(out: Path, output: Output, make: Callable[["Progress"], "Result"]) -> None:
    """Check the folder and the formats before any work. Then make the result, and write it."""
    from cghseg.core.forks import forks_allowed
    from cghseg.figures.formats import figure_formats
    from cghseg.write.folder import check_replaceable

    check_replaceable(out, output.force)
    figure_formats(output)
    with working() as progress:
        result = make(progress)
        from cghseg.analysis.warnings import give_warnings
        from cghseg.write.results import write_result

        with forks_allowed():
            write_result(result.findings, out, output, progress)
        if not output.segments_only:
            give_warnings(result.findings)
    show_summary(result.findings, out, output.segments_only)
