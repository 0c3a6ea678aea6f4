"""Laying samples on the probes of a stored reference, and refusing those that do not belong."""

from dataclasses import replace

import numpy as np

from cghseg.data.counts import summed
from cghseg.data.genome import find_chromosome
from cghseg.data.platform import Platform
from cghseg.data.ratios import Ratios
from cghseg.errors import InputError, counted, listing
from cghseg.parameters.reference import ReferenceParameters
from cghseg.read.normals import at_rows, matching_rows


def on_reference(ratios: Ratios, reference: Platform, params: ReferenceParameters) -> Ratios:
    """The ratios at all the reference's probes, so that no sample's probes depend on another's."""
    file = ratios.sources[0].name if ratios.sources else "The samples"
    build = reference.summary["genome_build"]
    if build and ratios.build and build != ratios.build:
        raise InputError(
            f"{file} is on {ratios.build}, and the reference is on {build}. Lift the probes over, "
            "or build a reference on the same genome."
        )
    if (ratios.counts is not None) != ("bin_width" in reference.summary):
        raise InputError(
            f"{file}: the samples and the reference must both be of read counts, or both of "
            "ratios. Build the reference with the same --scale."
        )
    ratios = summed(ratios, reference.summary.get("bin_width", 1))
    rows = matching_rows(reference.probes, ratios.probes)
    is_known = np.bincount(rows[rows >= 0], minlength=len(ratios.probes)) > 0
    seen = np.isfinite(ratios.values)
    shares = (seen & is_known).sum(axis=1) / np.maximum(seen.sum(axis=1), 1)
    if (foreign := seen.any(axis=1) & (shares < params.min_overlap)).any():
        reason = "They come from another platform or another genome build"
        if ratios.probes.table["probe"].isin(reference.table["probe"]).mean() >= params.min_overlap:
            reason = "Their names are the reference's, so they are on another genome build"
        raise InputError(
            f"{file}: only {shares[foreign].max():.0%} of the probes of "
            f"{listing(np.array(ratios.samples)[foreign])} are at positions that the reference "
            f"has. {reason}. Use a reference that matches, or leave out --reference."
        )
    notes = ratios.notes
    if dropped := int((~is_known).sum()):
        notes += (f"Left out {counted(dropped, 'probe')} that the reference lacks.",)
    spelling = {c: find_chromosome(c, ratios.probes.chroms) or c for c in reference.probes.chroms}
    table = reference.table.assign(chrom=reference.table["chrom"].map(spelling))
    reference = replace(reference, table=table)
    bins = None
    if ratios.bins is not None:  # A bin that the samples lack has no values, and only a position.
        bins = ratios.bins.reindex(rows).reset_index(drop=True).assign(chrom=table["chrom"])
        bins = bins.fillna({"start": table["pos"], "end": table["pos"]})
    laid = replace(ratios, probes=reference.probes, bins=bins, **at_rows(ratios, rows))
    return replace(laid, notes=notes, reference=reference)
