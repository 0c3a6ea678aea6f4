"""Every option that several commands or functions share, each declared once.

A field here is a flag of the commands that it names, a key of the workflow's config, and a keyword
of the public function. This package imports nothing heavy, so that `--help` is quick.
"""

import codecs
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from typing import Any

from cghseg.errors import InputError, check_count, check_level, listing
from cghseg.options.declaration import Names, Options, Section, as_list

GIVEN = "given"  # is recorded as the method where the input was segments
THRESHOLDS = (-1.0, -0.15, 0.15, 1.0)
COPY_THRESHOLDS = (-2.0, -0.415, 0.322, 1.17)  # the log2 ratios of 0.5, 1.5, 2.5 and 4.5 copies
SENSITIVITIES = 0.1, 4
FIGURE_FORMATS = "png", "pdf", "svg", "tiff"
LOCUS_OPTIONS = {"chrom_column", "position_column", "position_unit"}
SCALES = ("log2", "log10", "ratio", "copy-number", "counts")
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


@dataclass(frozen=True)
class Samples(Options):
    """The sample sheet, and the samples to leave out."""

    samples: Any = Section.MAIN.option(
        f"{ANY_FILES} associate ploidy", "--samples SHEET", "A table with one row for each sample."
    )
    exclude: Names = Section.SUBSET.option(
        f"{FIT} analyse reference", "--exclude SAMPLE", "Samples to leave out."
    )


@dataclass(frozen=True)
class Settings(Options):
    """The options that can change a row of a result. They are recorded in run.json."""

    group_by: str | None = Section.MAIN.option(
        COHORTS,
        "--group-by COLUMN",
        "The sheet's column of groups, such as stage. Without it, the one group is named all.",
    )
    method: str | None = Section.SEGMENTATION.option(
        FIT,
        "--method NAME",
        "The default, refined, gives each sample its own breakpoints. With joint, all the samples "
        "of a group share them. So they do with paper, or dynmkw, which is dynMKW as published. "
        "With a number of breakpoints, the default is joint.",
    )
    n_breakpoints: int | None = Section.DYNMKW.option(
        "run", "--breakpoints K", "Place this many breakpoints on each chromosome."
    )
    sensitivity: Any = Section.SEGMENTATION.option(
        FIT,
        "--sensitivity X|COLUMN",
        "Above 1 for more breakpoints, below 1 for fewer; or the sheet's column with such a number "
        "for some samples.",
        1.0,
    )
    exact: bool | None = Section.DYNMKW.option(
        "run",
        "--exact/--screened",
        "Search long chromosomes exactly, or screen them first. By default, only paper is exact.",
    )
    max_breakpoints: int = Section.DYNMKW.option(
        "run", "--max-breakpoints K", "The most breakpoints that the paper method tries.", 20
    )
    alpha: float = Section.DYNMKW.option(
        "run", "--alpha P", "The significance level of the paper method's test.", 0.05
    )
    thresholds: tuple[float, float, float, float] | None = Section.CALLS.option(
        FINDINGS,
        "--thresholds X X X X",
        "Fixed log2 ratios for deep loss, loss, gain and amplification, such as -1 -0.15 0.15 1. "
        "By default, each sample is called on its own scale, except by the paper method.",
    )
    recentre: bool = Section.CALLS.option(
        "run", "--recentre", "Move each sample's neutral level to 0.", False
    )
    by_arm: bool = Section.SEGMENTATION.option(
        "run", "--by-arm", "End segments at centromeres. It needs a build or cytobands.", False
    )
    patient: str | None = Section.TESTS.option(
        f"{TESTS} associate", "--patient COLUMN", "The column of patients. Tests count each once."
    )
    sex_chromosomes: bool = Section.TESTS.option(
        TESTS, "--sex-chromosomes", "Include X and Y in the tests.", False
    )
    seed: int = Section.TESTS.option(
        FINDINGS, "--seed N", "Accepted for earlier scripts. No test draws at random.", 0
    )
    within_groups: bool = Section.SEGMENTATION.option(
        FIT, "--within-groups", "Fit each group alone, as joint and paper always do.", False
    )
    sex: str | None = Section.CALLS.option(
        ANY_FILES, "--sex COLUMN", "The sheet's column of sexes, if it is not called sex."
    )
    baseline: str | None = Section.CALLS.option(
        FINDINGS, "--baseline COLUMN", "The sheet's column of neutral log2 ratios, where known."
    )
    contigs: bool = Section.TESTS.option(
        FINDINGS, "--contigs", "Include unplaced and alternate contigs in the findings.", False
    )
    min_probes: int = Section.CALLS.option(
        FINDINGS, "--min-probes N", "The fewest observed probes that a called event may have.", 1
    )
    joint_by: str | None = Section.SEGMENTATION.option(
        FIT, "--joint-by COLUMN", "Samples with one value, such as a patient, share breakpoints."
    )
    constitutional: bool = Section.CALLS.option(
        FINDINGS,
        "--constitutional",
        "The samples are not tumours, so every cell has each change and ISCN gives whole copies.",
        False,
    )
    no_gc: bool = Section.CORRECTION.option(
        PROBE_FILES, "--no-gc", "Do not correct for GC content, even if it is known.", False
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
        for option in fields(self):  # so that 1 and 1.0 give the same record
            if option.type in (float, bool):
                object.__setattr__(self, option.name, option.type(getattr(self, option.name)))
        if self.n_breakpoints is not None:
            check_count("--breakpoints", self.n_breakpoints, 0)
        with suppress(ValueError):  # Any other text names a column.
            object.__setattr__(self, "sensitivity", float(self.sensitivity))
        least, most = SENSITIVITIES
        if isinstance(self.sensitivity, float) and not least <= self.sensitivity <= most:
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

    normals: Any = Section.SEGMENTATION.option(
        f"{FIT} reference", "--normals FILE...", "Profiles of healthy tissue on the same platform."
    )
    reference: Any = Section.SEGMENTATION.option(
        FIT, "--reference DIR", "A stored reference. Each sample is fitted alone against it."
    )
    gc: Any = Section.CORRECTION.option(
        PROBE_FILES,
        "--gc FILE",
        "A table of GC content, in place of the input's column or the build's. The paper method "
        "corrects for GC content only if this is given.",
    )
    groups: Names = Section.SUBSET.option(TESTS, "--group NAME", "Use only these groups.")
    chroms: Names = Section.SUBSET.option("run", "--chrom NAME", "Use only these chromosomes.")
    genome: Any = Section.MAIN.option(
        f"{ANY_FILES} plot",
        "--genome BUILD|PATH",
        "The build, which gives arms, bands, genes and GC content: hg17, hg18, hg19, hg38, hs1, "
        "mm9, mm10 or mm39; a folder from `cghseg fetch`; or a file of chromosome sizes. By "
        "default, the build that the input states, if any.",
    )
    cytobands: Any = Section.ANNOTATION.option(
        f"{FINDINGS} plot", "--cytobands FILE", "UCSC's cytoBand.txt, in place of the build's."
    )
    genes: Any = Section.ANNOTATION.option(
        f"{FINDINGS} plot", "--genes FILE", "A BED file of genes, in place of the build's."
    )
    known_genes: Any = Section.ANNOTATION.option(
        FINDINGS, "--known-genes FILE", "Cancer genes and their roles, by which peaks are named."
    )
    mask: Any = Section.TESTS.option(
        COHORTS, "--mask BED", "Germline variants and bad regions, to leave out of the tests."
    )
    jobs: int | None = Section.OTHER.option(
        f"{FIT} analyse ploidy reference", "--jobs N", "The processors to use. By default, all."
    )

    def __post_init__(self) -> None:
        for name in "groups", "chroms":
            object.__setattr__(self, name, as_list(getattr(self, name)))


@dataclass(frozen=True)
class Output(Options):
    """What a result folder gets."""

    no_plots: bool = Section.OUTPUT.option(
        WRITING, "--no-plots", "Skip the figures and the report.", False
    )
    formats: Names = Section.OUTPUT.option(
        f"{WRITING} plot", "--format png|pdf|svg|tiff", "Figures in this format too."
    )
    no_smoothed_tsv: bool = Section.OUTPUT.option(
        WRITING, "--no-smoothed-tsv", "Write the smoothed table as Parquet alone.", False
    )
    segments_only: bool = Section.OUTPUT.option(
        "run",
        "--segments-only",
        "Write the segments, breakpoints, regions and smoothed profiles, and what merge needs. "
        "Skip the findings, the figures and the report.",
        False,
    )
    force: bool = Section.MAIN.option(
        f"{WRITING} prepare reference compare export fetch demo simulate",
        "--force",
        "Replace what cghseg wrote there before.",
        False,
    )

    def __post_init__(self) -> None:
        if unknown := set(self.figure_formats) - set(FIGURE_FORMATS):
            raise InputError(f"--format takes {listing(FIGURE_FORMATS)}; got {listing(unknown)}.")

    @property
    def figure_formats(self) -> list[str]:
        """PNG is always among them, unless there are no figures."""
        formats = {"png", *(kind.lower() for kind in self.formats or [])}
        return [] if self.no_plots or self.segments_only else sorted(formats)


reading = Section.READING.option


@dataclass(frozen=True)
class ReadOptions(Options):
    """What a user may say about an input file. See `read_cohort`."""

    chrom_column: str | None = reading(ANY_FILES, "--chrom-column NAME", "The chromosomes' column.")
    position_column: str | None = reading(
        ANY_FILES, "--position-column NAME", "The column of positions, or of segments' starts."
    )
    probe_column: str | None = reading(PROBE_FILES, "--probe-column NAME", "The probes' column.")
    sample_column: str | None = reading(
        ANY_FILES, "--sample-column NAME", "The sample names' column, in a long table."
    )
    value_columns: Sequence[str] = reading(
        ANY_FILES, "--value-column NAME", "The columns that hold values. Others are then ignored."
    )
    ignore_columns: Sequence[str] = reading(
        PROBE_FILES, "--ignore-column NAME", "Columns that are not samples."
    )
    scale: str | None = reading(
        ANY_FILES,
        "--scale SCALE",
        "The scale of the values: log2, log10, ratio or copy-number; or counts, for read counts or "
        "depths in bins.",
    )
    position_unit: str | None = reading(
        ANY_FILES, "--position-unit UNIT", "The unit of the positions: bp, kb or mb."
    )
    tumour_dye: str | None = reading(
        PROBE_FILES, "--tumour-dye DYE", "The tumour's dye on a two-colour array: red or green."
    )
    encoding: str | None = reading(
        ANY_FILES, "--encoding NAME", "The code page of text that is neither UTF-8 nor UTF-16."
    )
    worksheet: str | None = reading(ANY_FILES, "--worksheet NAME", "The worksheet to read.")
    positions: Any = reading(
        PROBE_FILES, "--positions FILE", "A manifest, BED file or GEO platform that locates probes."
    )
    reverse: bool | None = reading(
        PROBE_FILES,
        "--reverse/--no-reverse",
        "The values are reference over tumour. By default, only if GEO says so.",
    )
    baf: Any = Section.ALLELES.option(
        ALLELE_FILES, "--baf FILE...", "B-allele frequencies: a table, a VCF or GATK's counts."
    )
    germline_baf: Any = Section.ALLELES.option(
        ALLELE_FILES, "--germline-baf FILE...", "The B-allele frequencies of the matched normals."
    )
    alleles: bool = Section.ALLELES.option(
        ALLELE_FILES, "--alleles", "Use the B-allele frequencies in the probes' own files.", False
    )
    matched_normal: str | None = Section.CORRECTION.option(
        PROBE_FILES,
        "--matched-normal COLUMN",
        "The sheet's column that names each tumour's normal, for read counts and for alleles.",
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
            object.__setattr__(self, name, tuple(as_list(getattr(self, name))))
        for name in ("baf", "germline_baf"):
            given = () if getattr(self, name) is None else getattr(self, name)
            object.__setattr__(self, name, given if isinstance(given, list | tuple) else [given])
        if self.matched_normal and not (self.scale == "counts" or self.baf or self.alleles):
            raise InputError("--matched-normal needs --scale counts, or --baf or --alleles.")
        if self.reverse and self.scale == "counts":
            raise InputError("Read counts are not ratios, and cannot be reversed. Drop --reverse.")
        if self.baf and self.alleles:
            raise InputError("--baf and --alleles both say where the frequencies are. Drop one.")
        if self.germline_baf and not (self.baf or self.alleles):
            raise InputError(
                "--germline-baf needs the tumours' frequencies too. Give --baf or --alleles."
            )
        try:
            codecs.decode(b"", self.encoding or "utf-8").strip("")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"Unknown --encoding {self.encoding!r}. Try cp1252.") from None
