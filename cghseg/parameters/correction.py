"""The parameters of the correction for GC content, and of read counts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorrectionParameters:
    """The regression on GC content, and the bins of reads that can be used."""

    widest_flank: int = 500_000
    """[bases] GC content is measured at each probe, and in three windows round it. The widest
    reaches this far, since waves follow it over a megabase (Diskin et al. 2008). Convention."""
    first_run: int = 20
    """[probes] Before any segment is known, the regression is fitted within runs of this length.
    Tuned on the development sets."""
    penalty: float = 25.0
    """[squared z-score] The cost of a breakpoint between the segments within which it is then
    fitted. A lower one would cut the waves into segments. Tuned on the development sets."""
    least_mappability: float = 0.8
    """[ratio to the median bin's] Bins of reads with a lower mappability are left out. Tuned on the
    real counts."""
    least_expected: float = 0.1
    """[ratio to the median bin's] Bins in which the normals have a lower depth are left out.
    Convention."""
    strong_waves: float = 1.7
    """[ratio of SDs] Waves are strong if means over many probes vary so much more than independent
    noise would make them. Tuned on the real cohorts."""
