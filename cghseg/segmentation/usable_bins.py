"""The bins in which reads cannot be counted well, and the depth that normals have in the others."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Flags, Floats, observed_medians
from cghseg.data.genome import sex_chromosomes
from cghseg.data.ratios import Ratios
from cghseg.errors import counted
from cghseg.parameters.correction import CorrectionParameters
from cghseg.segmentation.gc_sources import GcSources


def usable_bins(
    ratios: Ratios, sources: GcSources, params: CorrectionParameters
) -> tuple[Flags, list[str]]:
    """The bins of read counts to keep, and a note on the others. Each has its first reason."""
    assert ratios.bins is not None and ratios.counts is not None
    bins, reasons = ratios.bins, dict[str, Flags]()
    gc, mappability, cytobands = sources.gc, sources.mappability, sources.cytobands
    if gc:
        reasons["in gaps of the genome"] = np.isnan(gc.means("gc", bins)[0])
    if cytobands is not None:
        reasons["at centromeres"] = _at_centromeres(bins, cytobands)
    if mappability:
        shares = mappability.means("mappability", bins)[0]
        least = params.least_mappability * observed_medians(shares[:, None])[0]
        reasons["of low mappability"] = shares < least
    depths = ratios.reference.depths if ratios.reference else None
    depths = observed_medians(ratios.normals.values)[0] if ratios.normals else depths
    if depths is not None:
        reasons["with few reads in the normals"] = depths < np.log2(params.least_expected)
    elif not mappability and len(ratios.samples) > 1 and not ratios.reference:
        reasons["with no reads in any sample"] = np.count_nonzero(ratios.counts > 0, axis=0) == 0
    is_usable, counts = np.ones(len(bins), bool), []
    for reason, applies in reasons.items():
        if count := np.count_nonzero(applies & is_usable):
            counts.append(f"{count:,} {reason}")
        is_usable &= ~applies
    note = f"Left out {(~is_usable).sum():,} of {counted(len(bins), 'bin')}: {', '.join(counts)}."
    return is_usable, [note] if counts else []


def _at_centromeres(bins: pd.DataFrame, cytobands: pd.DataFrame) -> Flags:
    limits = cytobands[cytobands["stain"] == "acen"].groupby("chrom")
    first, last = (bins["chrom"].map(at) for at in (limits["start"].min(), limits["end"].max()))
    return ((bins["end"] >= first) & (bins["start"] <= last)).to_numpy()


def normal_profile(normals: Ratios, samples: slice) -> Floats:
    """The median of some normals. X and Y are centred in each, so that their sexes do not count."""
    values = normals.values[samples].copy()
    if not len(values):
        return np.zeros(len(normals.probes))
    for chrom in sex_chromosomes(normals.probes.chroms).values():
        part = values[:, normals.probes.spans[chrom]]
        part -= observed_medians(part.T)[0][:, None]
    return observed_medians(values)[0]
