"""How a result was made. Its folder keeps this as run.json."""

from dataclasses import dataclass, field
from typing import Any

from cghseg.data.ratios import Source
from cghseg.options import Settings
from cghseg.version import VERSION


@dataclass(frozen=True)
class FitStatus:
    """How one group fared on a chromosome, or on a part of one that was segmented apart."""

    group: str
    chrom: str
    n_probes: int
    n_breakpoints: int = 0
    status: str = "ok"
    search: str | None = None  # "exact" or "screened", if any ran
    reason: str | None = None  # for a status other than "ok"
    pvalue: float | None = None  # of the paper's test for any change


@dataclass(frozen=True)
class ComparisonOptions:
    """What `compare` was asked for. Whatever is None is as in the run."""

    groups: list[str] | None = None
    patient: str | None = None
    sex_chromosomes: bool | None = None


@dataclass(frozen=True)
class AssociationOptions:
    """What `associate` was asked for, and how it read each column."""

    variables: list[str]
    adjust: list[str]
    survival: list[str]  # the columns of time and event, or none
    patient: str | None
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class RunRecord:
    settings: Settings
    method_parameters: dict[str, Any] = field(default_factory=dict)
    inputs: tuple[Source, ...] = ()
    data_sha256: str
    genome: list[str]  # every chromosome of the input, segmented or not
    build: str | None = None
    groups: dict[str, list[str]]  # every group of the input, segmented or not
    samples: list[str]  # every sample of the input, in its order
    notes: tuple[str, ...]
    status: list[FitStatus] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those that the fit gave
    normals: list[str] = field(default_factory=list)
    gc_source: str | None = None  # of the GC content that the probes were corrected for
    reference_sha256: str | None = None
    reference_sexes: dict[str, list[float | None]] | None = None  # see `sex.sex_summary`
    package_version: str = VERSION
    comparison: ComparisonOptions = field(default_factory=ComparisonOptions)
    associations: AssociationOptions | None = None
