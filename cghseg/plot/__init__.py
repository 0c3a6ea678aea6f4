"""Figures of a result. Each function draws on the axes given, or on new ones, and returns them."""

from cghseg.plot.chromosomes import chromosome, statistic
from cghseg.plot.cohorts import frequency, heatmap
from cghseg.plot.genomes import profiles, sample
from cghseg.plot.regions import region

__all__ = ["chromosome", "frequency", "heatmap", "profiles", "region", "sample", "statistic"]
