"""The public interface as plain data. At a release, store it:

python -m tests.releases.interface > tests/releases/interface_X.Y.Z.json
"""

import inspect
import json

import typer

import cghseg
from cghseg.cli import app

MEMBERS = {
    "Cohort": "probes values weights baf n_het counts samples notes from_frame to_frame select",
    "Result": "segments breakpoints regions smoothed recurrent quality flagged groups cohort run "
    "write arms burden related cohort_recurrent cohort_arms events genes gene_calls probe_quality "
    "ploidy copies select review joint_regions alterations associations shared_breakpoints",
    "Reference": "probes checksum write",
    "Segments": "table samples notes",
    "Fit": "breakpoints statistics pvalue reason",
    "RankTest": "statistic df pvalue",
}


def arguments(function):
    """Each argument's name, whether it may be given by position, and whether it must be given."""
    return [
        [p.name, p.kind == p.POSITIONAL_OR_KEYWORD, p.default is p.empty and p.name != "options"]
        for p in inspect.signature(function).parameters.values()
    ]


def names():
    found = {}
    for prefix, module in (
        ("", cghseg),
        ("plot.", cghseg.plot),
        ("comparators.", cghseg.comparators),
    ):
        for name in module.__all__:
            thing = getattr(module, name)
            found[prefix + name] = arguments(thing) if inspect.isfunction(thing) else []
    for owner, members in MEMBERS.items():
        kind = getattr(cghseg, owner)
        for name in members.split():
            if name in kind.__dataclass_fields__ or hasattr(kind, name):
                thing = getattr(kind, name, None)
                found[f"{owner}.{name}"] = arguments(thing) if inspect.isfunction(thing) else []
    return found


def flags():
    """For each command and flag: how many values it takes, whether it repeats, and if required."""
    return {
        f"{name} {flag}": [0 if getattr(p, "is_flag", False) else p.nargs, p.multiple, p.required]
        for name, command in typer.main.get_command(app).commands.items()
        for p in command.params
        for flag in p.opts + p.secondary_opts
    }


if __name__ == "__main__":
    entries = (f" {json.dumps(k)}: {json.dumps(v)}" for k, v in (names() | flags()).items())
    print("{\n" + ",\n".join(entries) + "\n}")
