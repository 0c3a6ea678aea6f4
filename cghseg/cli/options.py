"""Arguments and options that several commands share."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer


def option(kind: Any, flag: str, metavar: str | None, text: str) -> Any:
    return Annotated[
        kind, typer.Option(*flag.split(), metavar=metavar, help=text, show_default=False)
    ]


Probes = Annotated[
    list[str],
    typer.Argument(
        metavar="PROBES...", help="One table for the cohort or one for each sample; - is a pipe."
    ),
]
Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")]
Out = Annotated[Path, typer.Option("-o", "--out", metavar="DIR", help="The folder to write.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what cghseg wrote there before.")]
Sheet = Annotated[
    str | None,
    typer.Option("--samples", metavar="SHEET", help="A table with one row for each sample."),
]
GroupBy = Annotated[
    str | None, typer.Option(metavar="COLUMN", help="The sheet's column of groups, such as stage.")
]
WithinGroups = Annotated[
    bool,
    typer.Option("--within-groups", help="Fit each group alone, as joint and paper always do."),
]
Groups = Annotated[
    list[str] | None,
    typer.Option("--group", metavar="NAME", help="Use only this group. Repeatable."),
]
Patient = Annotated[
    str | None,
    typer.Option(metavar="COLUMN", help="The sheet's column of patients; tests count each once."),
]
Sex = Annotated[
    str | None,
    typer.Option(
        metavar="COLUMN", help="The sheet's column of sexes. By default, they are inferred."
    ),
]
Genome = Annotated[
    str | None,
    typer.Option(
        metavar="BUILD|DIR",
        help="hg17, hg18, hg19, hg38 or mm10, for arms; or a folder from `cghseg fetch`, "
        "for bands and genes too.",
    ),
]
Mask = Annotated[
    Path | None,
    typer.Option(
        metavar="BED", help="Germline variants and bad regions, to leave out of the tests."
    ),
]
SexChromosomes = Annotated[
    bool, typer.Option("--sex-chromosomes", help="Include X and Y in the tests.")
]
Jobs = Annotated[
    int | None,
    typer.Option(metavar="N", help="Threads. By default, the processors that may be used."),
]
NoPlots = Annotated[bool, typer.Option("--no-plots", help="Skip the figures and the report.")]
NoSmoothed = Annotated[
    bool, typer.Option("--no-smoothed-tsv", help="Write the smoothed table as Parquet alone.")
]
Formats = Annotated[
    list[str] | None,
    typer.Option("--format", metavar="png|pdf|svg", help="Figures in this format too. Repeatable."),
]

READING = {
    "chrom_column": option(
        str | None, "--chrom-column", "NAME", "Input: the column of chromosomes."
    ),
    "position_column": option(
        str | None, "--position-column", "NAME", "Input: the column of positions."
    ),
    "probe_column": option(
        str | None, "--probe-column", "NAME", "Input: the column of probe names."
    ),
    "sample_column": option(
        str | None, "--sample-column", "NAME", "Input: a long table's sample names."
    ),
    "value_columns": option(
        list[str] | None, "--value-column", "NAME", "Input: a column of values. Repeatable."
    ),
    "ignore_columns": option(
        list[str] | None, "--ignore-column", "NAME", "Input: not a sample. Repeatable."
    ),
    "scale": option(str | None, "--scale", "SCALE", "Input: log2, log10, ratio or copy-number."),
    "position_unit": option(
        str | None, "--position-unit", "bp|kb|mb", "Input: the unit of positions."
    ),
    "tumour_dye": option(
        str | None, "--tumour-dye", "red|green", "Input: the tumour's dye, on a two-colour array."
    ),
    "encoding": option(
        str | None, "--encoding", "NAME", "Input: the code page of text that is not Unicode."
    ),
    "worksheet": option(str | None, "--worksheet", "NAME", "Input: the worksheet of probes."),
    "positions": option(
        str | None,
        "--positions",
        "FILE",
        "Input: a manifest, BED file or GEO platform, for data with no positions.",
    ),
    "reverse": option(
        bool | None, "--reverse/--no-reverse", None, "Input: the values are reference over tumour."
    ),
}


def with_reading_options(command: Callable[..., None]) -> Callable[..., None]:
    """Show a command's `**reading` to the parser as the options of `read_cohort`."""

    @wraps(command)
    def parsed(**options: Any) -> None:
        command(**options)

    *own, _ = inspect.signature(command).parameters.values()
    keyword = inspect.Parameter.KEYWORD_ONLY
    added = [
        inspect.Parameter(name, keyword, default=None, annotation=kind)
        for name, kind in READING.items()
    ]
    parsed.__signature__ = inspect.Signature([*own, *added])  # type: ignore[attr-defined]
    parsed.__annotations__ = command.__annotations__ | READING
    return parsed


def figure_formats(no_plots: bool, formats: list[str] | None) -> list[str]:
    if no_plots:
        return []
    from cghseg.figures.formats import check_formats

    formats = ["png", *(kind.lower() for kind in formats or [])]
    check_formats(formats)
    return formats
