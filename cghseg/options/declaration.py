"""How an option is declared. Its flag, its help and its entry in a docstring all come from that."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, field, fields
from enum import StrEnum
from typing import Any, ClassVar, Self, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])
Names = Sequence[str] | None  # the values of a flag that may be repeated


class Section(StrEnum):
    """The headings of a command's help, in their order."""

    DRAWING = "What to draw"
    MAIN = "Main options"
    SUBSET = "Which samples and chromosomes"
    SEGMENTATION = "Segmentation"
    CORRECTION = "GC content and read counts"
    DYNMKW = "dynMKW, for --method joint and paper"
    ALLELES = "Allele frequencies"
    CALLS = "Calls"
    TESTS = "Tests"
    ANNOTATION = "Bands and genes"
    EVENTS = "The simulated cohort"
    NOISE = "Its noise"
    OUTPUT = "Output"
    READING = "Input files that are not recognised"
    OTHER = "Other options"

    def option(self, commands: str, usage: str, text: str, default: Any = None) -> Any:
        """A dataclass field for an option of these commands, listed under this heading.

        `usage` is its flag and the name of its value, as in "--seed N". A name that ends in "..."
        stands for several values after one flag.
        """
        flag, _, metavar = usage.partition(" ")
        about = {"commands": commands.split(), "flag": flag, "metavar": metavar}
        return field(default=default, metadata=about | {"help": text, "section": self})


class Options:
    """The base of the dataclasses whose fields are options."""

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    @classmethod
    def chosen(cls, arguments: Mapping[str, Any]) -> dict[str, Any]:
        """Those of a function's arguments that are fields of this class."""
        return {name: arguments[name] for name in cls.__dataclass_fields__ if name in arguments}

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        return cls(**cls.chosen(arguments))

    def or_else(self, **values: Any) -> Self:
        """With these values for those of the options that were not given."""
        missing = {name: values[name] for name in values if not getattr(self, name)}
        return self.among(vars(self) | missing)

    @classmethod
    def of_command(cls, command: str) -> list[Field[Any]]:
        return [option for option in fields(cls) if command in option.metadata["commands"]]


def documented(*kinds: type[Options]) -> Callable[[Function], Function]:
    """Add to a docstring's parameters an entry for each keyword that these classes declare."""
    declared = {option.name: option for kind in kinds for option in fields(kind)}

    def decorate(function: Function) -> Function:
        entries = ""
        for name in filter(declared.__contains__, inspect.signature(function).parameters):
            text = "{help} Its flag is `{flag}`.".format(**declared[name].metadata)
            lines = textwrap.fill(text, 96, break_on_hyphens=False)
            entries += f"\n{name}\n{textwrap.indent(lines, '    ')}"
        head, returns, tail = (inspect.getdoc(function) or "").partition("\n\nReturns\n")
        function.__doc__ = head + entries + returns + tail
        return function

    return decorate


def as_list(names: Sequence[str] | None) -> list[str]:
    if isinstance(names, str | int):
        return [str(names)]
    return [] if names is None else [str(name) for name in names]
