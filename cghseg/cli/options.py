"""Turning the options of `cghseg.options` into flags, and the arguments that commands share."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import Field, fields
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cghseg.cli.progress import showing_progress
from cghseg.core.context import setting
from cghseg.core.forks import MAY_FORK
from cghseg.options import Inputs, Output, ReadOptions, Samples, Settings, commands
from cghseg.options.declaration import Names, Section

Command = Callable[..., None]
KINDS = [Samples, Settings, commands.ClinicalOptions, commands.PloidyOptions]
KINDS += [commands.ExportOptions, commands.PlotOptions, commands.SimulationOptions]
KINDS += [Inputs, ReadOptions, Output]
DECLARED = [option for kind in KINDS for option in fields(kind)]
TAKE_MANY = [o.metadata["flag"] for o in DECLARED if o.metadata["metavar"].endswith("...")]

PROBES = "One table for the cohort or one for each sample; - is a pipe."
Probes = Annotated[list[str], Argument(metavar="PROBES...", help=PROBES)]
Folder = Annotated[Path, Argument(metavar="DIR", help="A result folder.")]
OUT = Option("-o", "--out", metavar="DIR", help="Where to write.", rich_help_panel=Section.MAIN)
Out = Annotated[Path, OUT]


def with_options(command: Command) -> Command:
    """Give a command the flags that are declared for it. It gets those that the user gave."""
    declared = {o.name: _flag(o) for o in DECLARED if command.__name__ in o.metadata["commands"]}

    def parsed(**values: Any) -> None:
        with showing_progress(values.get("jobs")), setting(MAY_FORK, True):
            command(**{name: value for name, value in values.items() if value not in (None, [])})

    named = inspect.signature(command).parameters.values()
    parameters = [p for p in named if p.kind != p.VAR_KEYWORD and p.name not in declared]
    parameters += declared.values()
    parsed.__name__, parsed.__doc__ = command.__name__, command.__doc__
    parsed.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    parsed.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return parsed


def _flag(option: Field[Any]) -> inspect.Parameter:
    """Every flag defaults to None, so that the library's own default applies."""
    about, text = option.metadata, option.metadata["help"]
    kind: Any = str if option.type is Any else option.type
    if about["flag"] in TAKE_MANY:
        kind = list[str]
    elif kind in (Names, Sequence[str]):
        kind, text = list[str], f"{text} Repeatable."
    elif option.default is not None and kind is not bool:
        text += f" The default is {option.default}."
    flag = Option(about["flag"], metavar=about["metavar"] or None, help=text, show_default=False)
    flag.rich_help_panel = about["section"]
    keyword, annotation = inspect.Parameter.KEYWORD_ONLY, Annotated[kind | None, flag]
    return inspect.Parameter(option.name, keyword, default=None, annotation=annotation)


def spread_values(arguments: list[str]) -> list[str]:
    """`--normals a b` as `--normals a --normals b`, since the parser gives an option one value."""
    spread, flag = list[str](), ""
    for argument in arguments:
        if argument.startswith("-") and argument != "-":
            flag = argument.partition("=")[0]
        elif flag in TAKE_MANY and spread[-1] != flag:
            spread.append(flag)
        spread.append(argument)
    return spread
