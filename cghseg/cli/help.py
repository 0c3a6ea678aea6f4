"""Grouping a command's options by their purpose, with the few that most people need first."""

from collections.abc import Sequence
from typing import Any

from typer.core import TyperCommand

from cghseg.options.declaration import Section

FEW = 8  # options; so few are listed together


def parts(parameters: Sequence[Any]) -> dict[str, list[Any]]:
    """The arguments, if there are any, and then the options under each heading."""
    arguments = [p for p in parameters if p.param_type_name == "argument"]
    options = [p for p in parameters if p not in arguments]
    sections: dict[str, list[Any]] = {"Arguments": arguments, "Options": []}
    sections |= {section.value: [] for section in Section}
    for option in options:
        section = getattr(option, "rich_help_panel", None) or Section.OTHER
        sections[section if len(options) > FEW else "Options"].append(option)
    return {heading: listed for heading, listed in sections.items() if listed}


class GroupedCommand(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, parameters in parts(self.get_params(ctx)).items():
            with formatter.section(heading):
                formatter.write_dl([parameter.get_help_record(ctx) for parameter in parameters])
