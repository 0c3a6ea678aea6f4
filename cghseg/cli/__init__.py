"""The command line: parse, call the library, print. Heavy imports wait until a command runs."""

import signal
import sys
import warnings
from typing import Annotated

import typer

from cghseg.cli import (
    analyse,
    associate,
    check,
    compare,
    demo,
    export,
    fetch,
    merge,
    ploidy,
    plot,
    prepare,
    reference,
    run,
    simulate,
)
from cghseg.cli.compile import compile_kernels
from cghseg.cli.help import GroupedCommand
from cghseg.cli.options import spread_values
from cghseg.cli.process import tune_process
from cghseg.cli.terminal import say, show_warning
from cghseg.errors import CghsegWarning, InputError
from cghseg.version import VERSION

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for function in (
    demo.demo,
    fetch.fetch,
    check.check,
    run.run,
    reference.reference,
    analyse.analyse,
    plot.plot,
    compare.compare,
    associate.associate,
    ploidy.ploidy,
    export.export,
    prepare.prepare,
    merge.merge,
    simulate.simulate,
):
    app.command(cls=GroupedCommand)(function)
app.command("compile")(compile_kernels)
app.command("analyze", cls=GroupedCommand, hidden=True)(analyse.analyse)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cghseg {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Segment the array-CGH copy-number profiles of a cohort jointly."""


def main() -> None:
    tune_process()
    # A scheduler's signal then unwinds like Ctrl-C, which removes half-written files.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with warnings.catch_warnings():
        warnings.simplefilter("always", CghsegWarning)
        warnings.showwarning = show_warning
        try:
            app(spread_values(sys.argv[1:]), prog_name="cghseg")
        except InputError as error:
            _fail(2, str(error))
        except OSError as error:
            fault = str(error.strerror or error)
            if error.filename:
                fault = f"{error.filename}: {fault}"
            misuse = isinstance(error, PermissionError | NotADirectoryError | FileExistsError)
            _fail(2 if misuse else 1, f"{fault}. Check the path, its rights and the free space.")
        except MemoryError:
            _fail(1, "out of memory. Use fewer --jobs, or `cghseg prepare` and one --chrom a run.")


def _fail(status: int, message: str) -> None:
    say(f"Error: {message}")
    sys.exit(status)
