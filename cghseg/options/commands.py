"""The options that only one command takes."""

from dataclasses import dataclass
from functools import partial

from cghseg.errors import InputError
from cghseg.options.declaration import Names, Options, Section

clinical = partial(Section.MAIN.option, "associate")
known = partial(Section.MAIN.option, "ploidy")
cbioportal = partial(Section.OUTPUT.option, "export")
draw, size = partial(Section.DRAWING.option, "plot"), partial(Section.OUTPUT.option, "plot")
events = partial(Section.EVENTS.option, "simulate")
faults = partial(Section.NOISE.option, "simulate")


@dataclass(frozen=True)
class ClinicalOptions(Options):
    with_: Names = clinical("--with COLUMN...", "The sheet's columns of categories or numbers.")
    survival: tuple[str, str] | None = clinical(
        "--survival TIME EVENT",
        "The columns of follow-up (or two, as DIED,SEEN), and of whether it ended in the event.",
    )
    order: Names = clinical("--order A,B,C", "Categories from low to high, to test for a trend.")
    pool: Names = clinical("--pool NEW=A,B", "Take these values as one category.")
    adjust: Names = clinical("--adjust COLUMN...", "Columns to allow for as covariates.")


@dataclass(frozen=True)
class PloidyOptions(Options):
    purity: str | None = known("--purity COLUMN", "The sheet's column of known purities.")
    ploidy: str | None = known("--ploidy COLUMN", "The sheet's column of known ploidies.")
    compression: float | None = known(
        "--compression X", "The platform's log ratio over the true one. By default, it is learnt."
    )
    runner_up: Names = known("--runner-up SAMPLE", "Take the second best solution for this sample.")


@dataclass(frozen=True)
class ExportOptions(Options):
    study: str = cbioportal("--study ID", "cBioPortal's study identifier.", "cghseg")
    genome_build: str | None = cbioportal(
        "--genome-build NAME", "For cBioPortal: hg19 or hg38, if the result has no build."
    )


@dataclass(frozen=True)
class PlotOptions(Options):
    sample: Names = draw("--sample NAME", "Draw this sample.")
    chrom: Names = draw("--chrom NAME", "Draw this chromosome, or all.")
    region: Names = draw("--region WHERE", "Draw, say, chr9:15-30Mb, 11q13 or CDKN2A.")
    gene: Names = draw("--gene SYMBOL", "Draw an oncoprint with a row for this gene.")
    label: Names = draw("--label WHERE", "Name this gene, band or arm on a significance plot.")
    cluster: bool = draw("--cluster", "Draw a clustered heatmap, and write its order.", False)
    track: Names = draw("--track COLUMN", "A column of the sheet, beside that heatmap.")
    group: Names = draw("--group NAME", "Show only these groups, in the order given.")
    show: Names = draw("--show SAMPLE", "Give only these samples a row or a line, in this order.")
    order: str | None = draw("--order COLUMN", "Sort the samples by this column of the sheet.")
    width: float | None = size("--width MM", "183 by default, or 85 for one column of a journal.")
    height: float | None = size("--height MM", "By default, the height suits the figure.")
    dpi: int = size("--dpi N", "Dots to the inch.", 300)
    limits: tuple[float, float] | None = size(
        "--limits LOW HIGH", "The range of log2 ratios to show. Values beyond it are marked."
    )

    def __post_init__(self) -> None:
        if any(size is not None and not 38 <= size <= 1524 for size in (self.width, self.height)):
            raise InputError("--width and --height must be from 40 to 1,500 mm.")
        if not 30 <= self.dpi <= 1200:
            raise InputError(f"--dpi must be from 30 to 1,200; got {self.dpi}.")
        if self.limits and not -100 < self.limits[0] < 0 < self.limits[1] < 100:
            raise InputError(f"--limits takes a ratio below 0 and one above; got {self.limits}.")


@dataclass(frozen=True)
class SimulationOptions(Options):
    n_probes: int = events("--probes N", "The probes in the genome.", 2400)
    n_samples: int = events("--samples N", "The samples, which are in three stages.", 30)
    n_chroms: int = events("--chroms N", "The number of chromosomes.", 22)
    amplitude: float = events("--amplitude SDS", "The typical size of an event, in noise SDs.", 4.0)
    shared: int = events("--shared N", "The events that several samples carry, in all.", 24)
    private: float = events("--private X", "The events of one sample alone, per sample.", 1.5)
    focal: float = events("--focal X", "The events of 2 to 5 probes, per sample.", 0.5)
    unshared: int = events("--unshared N", "Recurrent regions whose ends differ by carrier.", 0)
    rearranged: float = events(
        "--rearranged X", "The chromosomes per sample that jump every 80 probes or so.", 0.0
    )
    seed: int = events("--seed N", "The same seed gives the same cohort.", 0)
    noise: float = faults("--noise SD", "The typical SD of a sample's white noise.", 0.1)
    waves: float = faults(
        "--waves SDS", "The SD of the shared waves, in noise SDs. Samples add weaker ones.", 0.4
    )
    wave_length: float | None = faults(
        "--wave-length PROBES", "The probes over which a wave fades. By default, about 5 Mb."
    )
    outliers: float = faults("--outliers SHARE", "The values whose noise is 10 dB stronger.", 0.01)
    missing: float = faults("--missing SHARE", "The values that are missing.", 0.03)
