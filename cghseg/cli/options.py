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
        metavar="BUILD|PATH",
        help="hg17, hg18, hg19, hg38, hs1, mm9, mm10 or mm39; a folder from `cghseg fetch`; or a "
        "file of chromosome sizes.",
    ),
]
Mask = Annotated[
    Path | None,
    typer.Option(
        metavar="BED", help="Germline variants and bad regions, to leave out of the tests."
    ),
]
Cytobands = Annotated[
    Path | None, typer.Option(metavar="FILE", help="UCSC's cytoBand.txt, in place of the build's.")
]
Genes = Annotated[
    Path | None, typer.Option(metavar="FILE", help="A BED file of genes, in place of the build's.")
]
Normals = Annotated[
    list[str] | None,
    typer.Option(metavar="FILE...", help="Profiles of healthy tissue from the same platform."),
]
Exclude = Annotated[
    list[str] | None, typer.Option(metavar="SAMPLE", help="Leave this sample out. Repeatable.")
]
Baseline = Annotated[
    str | None,
    typer.Option(metavar="COLUMN", help="The sheet's column of normal levels, where known."),
]
MinProbes = Annotated[
    int | None, typer.Option(metavar="N", help="The fewest probes that a called event may have.")
]
Thresholds = Annotated[
    tuple[float, float, float, float] | None,
    typer.Option(
        metavar="X X X X",
        help="Fixed log2 ratios for deep loss, loss, gain and amplification, such as -1 -0.15 "
        "0.15 1. By default, each sample is called on its own scale.",
    ),
]
Contigs = Annotated[
    bool, typer.Option("--contigs", help="Include unplaced and alternate contigs in the findings.")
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

ChromColumn = Annotated[
    str | None,
    typer.Option("--chrom-column", metavar="NAME", help="Input: the column of chromosomes."),
]
PositionColumn = Annotated[
    str | None,
    typer.Option("--position-column", metavar="NAME", help="Input: the column of positions."),
]
SampleColumn = Annotated[
    str | None,
    typer.Option("--sample-column", metavar="NAME", help="Input: a long table's sample names."),
]
Scale = Annotated[
    str | None,
    typer.Option("--scale", metavar="SCALE", help="Input: log2, log10, ratio or copy-number."),
]
PositionUnit = Annotated[
    str | None,
    typer.Option("--position-unit", metavar="bp|kb|mb", help="Input: the unit of positions."),
]
Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="Input: the code page of text that is not Unicode."
    ),
]
Worksheet = Annotated[
    str | None, typer.Option("--worksheet", metavar="NAME", help="Input: the worksheet of probes.")
]

READING = {
    "chrom_column": ChromColumn,
    "position_column": PositionColumn,
    "probe_column": option(
        str | None, "--probe-column", "NAME", "Input: the column of probe names."
    ),
    "sample_column": SampleColumn,
    "value_columns": option(
        list[str] | None, "--value-column", "NAME", "Input: a column of values. Repeatable."
    ),
    "ignore_columns": option(
        list[str] | None, "--ignore-column", "NAME", "Input: not a sample. Repeatable."
    ),
    "scale": Scale,
    "position_unit": PositionUnit,
    "tumour_dye": option(
        str | None, "--tumour-dye", "red|green", "Input: the tumour's dye, on a two-colour array."
    ),
    "encoding": Encoding,
    "worksheet": Worksheet,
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
