"""Turning the options of `cghseg.options` into flags, and the arguments that commands share."""

import inspect
from collections.abc import Callable
from dataclasses import Field
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from cghseg.options import Options

Command = Callable[..., None]
TAKE_MANY = "--normals", "--baf", "--germline-baf", "--with", "--adjust"
Given = dict[str, Any]  # the options of one class that the user gave

Probes = Annotated[
    list[str],
    Argument(
        metavar="PROBES...", help="One table for the cohort or one for each sample; - is a pipe."
    ),
]
Folder = Annotated[Path, Argument(metavar="DIR", help="A result folder.")]
Out = Annotated[Path, Option("-o", "--out", metavar="DIR", help="The folder to write.")]
Force = Annotated[bool, Option("--force", help="Replace what cghseg wrote there before.")]
Sheet = Annotated[
    str | None, Option("--samples", metavar="SHEET", help="A table with one row for each sample.")
]
Exclude = Annotated[
    list[str] | None, Option(metavar="SAMPLE", help="Leave this sample out. Repeatable.")
]


def with_options(**groups: type[Options]) -> Callable[[Command], Command]:
    """Give a command the flags that these classes declare for it.

    For each class, the command gets a dict of the options that the user gave, under that keyword.
    """

    def decorate(command: Command) -> Command:
        declared = {key: kind.of_command(command.__name__) for key, kind in groups.items()}

        def parsed(**values: Any) -> None:
            for key, options in declared.items():
                given = {own.name: values.pop(own.name) for own in options}
                values[key] = {
                    name: value for name, value in given.items() if value not in (None, [])
                }
            command(**values)

        own = [p for p in inspect.signature(command).parameters.values() if p.name not in groups]
        own += [_parameter(option) for options in declared.values() for option in options]
        parsed.__name__, parsed.__doc__ = command.__name__, command.__doc__
        parsed.__signature__ = inspect.Signature(own)  # type: ignore[attr-defined]
        parsed.__annotations__ = {parameter.name: parameter.annotation for parameter in own}
        return parsed

    return decorate


def _parameter(option: Field[Any]) -> inspect.Parameter:
    """Every flag defaults to None, so that the library's own default applies."""
    about, kind = option.metadata, option.metadata["kind"] or option.type
    text = about["help"] + (f" The default is {option.default:g}." if kind in (int, float) else "")
    flag = Option(about["flag"], metavar=about["metavar"], help=text, show_default=False)
    parsed: Any = str if kind is Any else kind
    annotation = Annotated[parsed | None, flag]
    keyword = inspect.Parameter.KEYWORD_ONLY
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
