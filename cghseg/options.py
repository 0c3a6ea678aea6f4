"""Every option that several commands or functions share, each declared once.

A field here is a flag of the commands that it names, a key of the workflow's config, and a keyword
of the public function. This module imports nothing heavy, so that `--help` is quick.
"""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import Field, asdict, dataclass, field, fields
from typing import Any, Self

from cghseg.errors import InputError, check_count, check_level, listing

GIVEN = "given"  # is recorded as the method where the input was segments
THRESHOLDS = (-1.0, -0.15, 0.15, 1.0)
COPY_THRESHOLDS = (-2.0, -0.415, 0.322, 1.17)  # the log2 ratios of 0.5, 1.5, 2.5 and 4.5 copies
LOCUS_OPTIONS = {"chrom_column", "position_column", "position_unit"}
SCALES = ("log2", "log10", "ratio", "copy-number")
UNITS = {"bp": 1, "kb": 1_000, "mb": 1_000_000}

# The commands that take an option
FIT = "run prepare"
FINDINGS = "run analyse"
TESTS = "run analyse compare"
PROBE_FILES = "run prepare check reference"
ALLELE_FILES = "run prepare check"
COHORTS = "run prepare check analyse"
ANY_FILES = f"{COHORTS} reference"
WRITING = "run analyse merge"


def option(commands: str, usage: str, text: str, default: Any = None, kind: Any = None) -> Any:
    """A field for an option. `usage` is its flag and the name of its value, as in "--seed N".

    `kind` is the type that the command line parses, if that is not the type of the field.
    """
    flag, _, metavar = usage.partition(" ")
    about = {"commands": commands.split(), "flag": flag, "metavar": metavar or None}
    return field(default=default, metadata=about | {"help": text, "kind": kind})


class Options:
    """The base of the dataclasses below."""

    __dataclass_fields__: Any

    @classmethod
    def among(cls, arguments: Mapping[str, Any]) -> Self:
        """From those of a function's arguments that are fields of this class."""
        return cls(
            **{name: arguments[name] for name in cls.__dataclass_fields__ if name in arguments}
        )

    def or_else(self, **values: Any) -> Self:
        """With these values for those of the options that were not given."""
        missing = {name: values[name] for name in values if not getattr(self, name)}
        return self.among(vars(self) | missing)

    @classmethod
    def of_command(cls, command: str) -> list[Field[Any]]:
        return [
            own for own in cls.__dataclass_fields__.values() if command in own.metadata["commands"]
        ]


@dataclass(frozen=True)
class Settings(Options):
    """The options that can change a row of a result. They are recorded in run.json."""

    group_by: str | None = option(
        COHORTS, "--group-by COLUMN", "The sheet's column of groups, such as stage."
    )
    method: str | None = option(
        "run",
        "--method NAME",
        "The default, refined, gives each sample its own breakpoints. With joint or paper, all "
        "the samples of a group share them.",
    )
    n_breakpoints: int | None = option(
        "run", "--breakpoints K", "Place this many breakpoints on each chromosome."
    )
    sensitivity: float = option(
        "run", "--sensitivity X", "Above 1 for more breakpoints, below 1 for fewer.", 1.0
    )
    exact: bool | None = option(
        "run",
        "--exact/--screened",
        "Search long chromosomes exactly, or screen candidates first. By default, only paper is "
        "exact.",
    )
    max_breakpoints: int = option(
        "run", "--max-breakpoints K", "The most breakpoints that the paper method tries.", 20
    )
    alpha: float = option(
        "run", "--alpha P", "The significance level of the paper method's test.", 0.05
    )
    thresholds: tuple[float, ...] | None = option(
        FINDINGS,
        "--thresholds X X X X",
        "Fixed log2 ratios for deep loss, loss, gain and amplification, such as -1 -0.15 0.15 1. "
        "By default, each sample is called on its own scale.",
        kind=tuple[float, float, float, float],
    )
    recentre: bool = option("run", "--recentre", "Move each sample's commonest level to 0.", False)
    by_arm: bool = option("run", "--by-arm", "Keep segments from crossing a centromere.", False)
    patient: str | None = option(
        TESTS, "--patient COLUMN", "The sheet's column of patients. Tests count each once."
    )
    sex_chromosomes: bool = option(
        TESTS, "--sex-chromosomes", "Include X and Y in the tests.", False
    )
    seed: int = option(FINDINGS, "--seed N", "The seed of the permutation tests.", 0)
    within_groups: bool = option(
        FIT, "--within-groups", "Fit each group alone, as joint and paper always do.", False
    )
    sex: str | None = option(
        ANY_FILES, "--sex COLUMN", "The sheet's column of sexes. By default, they are inferred."
    )
    baseline: str | None = option(
        FINDINGS,
        "--baseline COLUMN",
        "The sheet's column of each sample's neutral log2 ratio, where it is known.",
    )
    contigs: bool = option(
        FINDINGS, "--contigs", "Include unplaced and alternate contigs in the findings.", False
    )
    min_probes: int = option(
        FINDINGS, "--min-probes N", "The fewest probes that a called event may have.", 1
    )
    joint_by: str | None = option(
        FIT,
        "--joint-by COLUMN",
        "Samples with the same value, such as a patient, share breakpoints.",
    )
    constitutional: bool = option(
        FINDINGS,
        "--constitutional",
        "The samples are not tumours, so every cell has each change and ISCN gives whole copies.",
        False,
    )

    @classmethod
    def from_record(cls, record: dict[str, Any]) -> "Settings":
        # Release 1.0.0 always fitted within groups, and did not record that.
        return cls.among({"within_groups": True} | record)

    @property
    def calls_use_sex(self) -> bool:
        """Fixed thresholds allow for the sex only if it is given."""
        return bool(self.sex or not self.thresholds)

    def to_record(self) -> dict[str, Any]:
        return asdict(self) | {"thresholds": self.thresholds and list(self.thresholds)}

    def __post_init__(self) -> None:
        for own in fields(self):  # so that 1 and 1.0 give the same record
            if own.type in (float, bool):
                object.__setattr__(self, own.name, own.type(getattr(self, own.name)))
        if self.n_breakpoints is not None:
            check_count("--breakpoints", self.n_breakpoints, 0)
        if not 0.1 <= self.sensitivity <= 4:
            raise InputError(f"--sensitivity must be from 0.1 to 4; got {self.sensitivity!r}.")
        check_count("--max-breakpoints", self.max_breakpoints, 1)
        check_count("--min-probes", self.min_probes, 1)
        check_count("--seed", self.seed, 0)
        check_level(self.alpha)
        if self.thresholds is None:
            return
        object.__setattr__(self, "thresholds", limits := tuple(map(float, self.thresholds)))
        if len(limits) != 4 or not -100 < limits[0] <= limits[1] < 0 < limits[2] <= limits[3] < 100:
            raise InputError(
                "--thresholds takes four ascending log2 ratios, two below 0 and two above, for "
                f"deep loss, loss, gain and amplification; got {limits}."
            )


@dataclass(frozen=True)
class Inputs(Options):
    """The further files that a run uses, the part of the cohort that it covers, and its threads."""

    normals: Any = option(
        f"{FIT} reference",
        "--normals FILE...",
        "Profiles of healthy tissue from the same platform.",
        kind=list[str],
    )
    reference: Any = option(
        FIT,
        "--reference DIR",
        "A folder from `cghseg reference`. Each sample is fitted alone against it.",
    )
    groups: Any = option(TESTS, "--group NAME", "Use only this group. Repeatable.", kind=list[str])
    chroms: Any = option(
        "run", "--chrom NAME", "Use only this chromosome. Repeatable.", kind=list[str]
    )
    genome: Any = option(
        f"{ANY_FILES} plot",
        "--genome BUILD|PATH",
        "The build, which gives arms, bands and genes: hg17, hg18, hg19, hg38, hs1, mm9, mm10 or "
        "mm39; a folder from `cghseg fetch`; or a file of chromosome sizes.",
    )
    cytobands: Any = option(
        f"{FINDINGS} plot", "--cytobands FILE", "UCSC's cytoBand.txt, in place of the build's."
    )
    genes: Any = option(
        f"{FINDINGS} plot", "--genes FILE", "A BED file of genes, in place of the build's."
    )
    known_genes: Any = option(
        FINDINGS, "--known-genes FILE", "Cancer genes and their roles, by which peaks are named."
    )
    mask: Any = option(
        COHORTS, "--mask BED", "Germline variants and bad regions, to leave out of the tests."
    )
    jobs: int | None = option(
        f"{FIT} analyse ploidy reference",
        "--jobs N",
        "The number of processors to use. By default, all the usable ones.",
    )


@dataclass(frozen=True)
class Output(Options):
    """What a result folder gets."""

    no_plots: bool = option(WRITING, "--no-plots", "Skip the figures and the report.", False)
    formats: Any = option(
        f"{WRITING} plot",
        "--format png|pdf|svg",
        "Figures in this format too. Repeatable.",
        kind=list[str],
    )
    no_smoothed_tsv: bool = option(
        WRITING, "--no-smoothed-tsv", "Write the smoothed table as Parquet alone.", False
    )
    force: bool = option(WRITING, "--force", "Replace what cghseg wrote there before.", False)


@dataclass(frozen=True)
class ReadOptions(Options):
    """What a user may say about an input file. See `read_cohort`."""

    chrom_column: str | None = option(ANY_FILES, "--chrom-column NAME", "The chromosomes' column.")
    position_column: str | None = option(
        ANY_FILES, "--position-column NAME", "The positions' column."
    )
    probe_column: str | None = option(
        PROBE_FILES, "--probe-column NAME", "The probe names' column."
    )
    sample_column: str | None = option(
        ANY_FILES, "--sample-column NAME", "The sample names' column, in a long table."
    )
    value_columns: Sequence[str] = option(
        ANY_FILES, "--value-column NAME", "A column of values. Repeatable.", kind=list[str]
    )
    ignore_columns: Sequence[str] = option(
        PROBE_FILES,
        "--ignore-column NAME",
        "A column that is no sample. Repeatable.",
        kind=list[str],
    )
    scale: str | None = option(
        ANY_FILES, "--scale SCALE", "The scale of the values: log2, log10, ratio or copy-number."
    )
    position_unit: str | None = option(
        ANY_FILES, "--position-unit bp|kb|mb", "The unit of positions."
    )
    tumour_dye: str | None = option(
        PROBE_FILES, "--tumour-dye red|green", "The tumour's dye, on a two-colour array."
    )
    encoding: str | None = option(
        ANY_FILES, "--encoding NAME", "The code page of text that is not Unicode."
    )
    worksheet: str | None = option(ANY_FILES, "--worksheet NAME", "The worksheet to read.")
    positions: Any = option(
        PROBE_FILES,
        "--positions FILE",
        "A manifest, BED file or GEO platform that locates the probes.",
    )
    reverse: bool | None = option(
        PROBE_FILES, "--reverse/--no-reverse", "The values are reference over tumour."
    )
    baf: Any = option(
        ALLELE_FILES,
        "--baf FILE...",
        "B-allele frequencies: a table, a VCF or GATK's allelic counts.",
        kind=list[str],
    )
    germline_baf: Any = option(
        ALLELE_FILES,
        "--germline-baf FILE...",
        "The B-allele frequencies of the matched normals.",
        kind=list[str],
    )
    alleles: bool = option(
        ALLELE_FILES, "--alleles", "Use the B-allele frequencies in the probes' own files.", False
    )

    def __post_init__(self) -> None:
        choices = {"scale": SCALES, "position_unit": tuple(UNITS), "tumour_dye": ("red", "green")}
        for name, allowed in choices.items():
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(given).lower())
                if getattr(self, name) not in allowed:
                    flag = f"--{name.replace('_', '-')}"
                    raise InputError(f"{flag} must be one of {listing(allowed)}; got {given!r}.")
        for name in ("value_columns", "ignore_columns"):
            given = getattr(self, name) or ()
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        for name in ("baf", "germline_baf"):
            given = () if (own := getattr(self, name)) is None else own
            object.__setattr__(self, name, given if isinstance(given, list | tuple) else [given])
        if self.baf and self.alleles:
            raise InputError(
                "Give either --baf or --alleles, since each says where the frequencies are."
            )
        if self.germline_baf and not (self.baf or self.alleles):
            raise InputError(
                "--germline-baf needs the tumours' frequencies too. Give --baf or --alleles."
            )
        try:
            codecs.decode(b"", self.encoding or "utf-8").strip("")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"Unknown --encoding {self.encoding!r}. Try cp1252.") from None
