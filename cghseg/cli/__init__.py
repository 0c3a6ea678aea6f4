"""The command line: parse, call the library, print. Heavy imports wait until a command runs."""

import os
import sys
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Annotated

import typer

from cghseg.cli.analyse import analyse
from cghseg.cli.compile import compile_kernels
from cghseg.cli.help import GroupedCommand
from cghseg.cli.options import spread_values, with_options
from cghseg.cli.process import stop_on_signals, tune_process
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
FIRST_STEPS = "demo fetch check run reference analyse"
LATER_STEPS = "plot compare associate ploidy export prepare merge simulate"
# Each command is the function of that name, in the module of that name.
for name in (*FIRST_STEPS.split(), *LATER_STEPS.split()):
    command = getattr(import_module(f"cghseg.cli.{name}"), name)
    app.command(cls=GroupedCommand)(with_options(command))
app.command("compile")(with_options(compile_kernels))
app.command("analyze", cls=GroupedCommand, hidden=True)(with_options(analyse))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"cghseg {VERSION}")
        raise typer.Exit


SHOW_VERSION = typer.Option("--version", callback=_print_version, help="Show the version.")


@app.callback()
def _root(version: Annotated[bool, SHOW_VERSION] = False) -> None:
    """Segment the array-CGH copy-number profiles of a cohort jointly."""


def main() -> None:
    """Run one command, and end the process without the slow work of unloading its modules."""
    tune_process()
    stop_on_signals()
    try:
        run_command(sys.argv[1:])
    except SystemExit as end:
        with suppress(OSError):  # The reader of a pipe may have gone.
            sys.stdout.flush()
        os._exit(int(end.code or 0))


def run_command(arguments: list[str]) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("always", CghsegWarning)
        warnings.showwarning = show_warning
        try:
            app(spread_values(arguments), prog_name="cghseg")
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
