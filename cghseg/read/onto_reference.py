"""Laying samples on the probes of a stored reference, and refusing those that do not belong."""

from dataclasses import replace
from typing import Any

import numpy as np

from cghseg.data.genome import find_chromosome
from cghseg.data.platform import Platform
from cghseg.data.ratios import MEASUREMENTS, Ratios
from cghseg.errors import InputError, counted, listing
from cghseg.parameters import ReferenceParameters
from cghseg.read.normals import matching_rows


def on_reference(ratios: Ratios, reference: Platform, params: ReferenceParameters) -> Ratios:
    """The ratios at all the reference's probes, so that no sample's probes depend on another's."""
    file = ratios.sources[0].name if ratios.sources else "The samples"
    build = reference.summary["genome_build"]
    if build and ratios.build and build != ratios.build:
        raise InputError(
            f"{file} is on {ratios.build}, and the reference is on {build}. Lift the probes over, "
            "or build a reference on the same genome."
        )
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
    matrices: dict[str, Any] = {
        name: np.where(rows >= 0, matrix.take(rows, axis=1), MEASUREMENTS[name][0])
        for name, matrix in ratios.matrices.items()
    }
    return replace(ratios, probes=reference.probes, notes=notes, reference=reference, **matrices)
