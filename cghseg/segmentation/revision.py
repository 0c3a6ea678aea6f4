"""Changing a finished result with no new fit: fewer samples, or new labels and options."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cghseg.core.arrays import Ints
from cghseg.data.run_record import ComparisonOptions, FitStatus
from cghseg.data.segmented import Segmented
from cghseg.parameters import Parameters
from cghseg.segmentation.calling import completed
from cghseg.segmentation.cohorts import chosen_groups, record
from cghseg.segmentation.from_segments import with_errors
from cghseg.segmentation.request import Request
from cghseg.segmentation.sample_fit import SampleFit


def selected(old: Segmented, samples: Ints, params: Parameters) -> Segmented:
    """These rows of the sheet, with the segments and calls that they have."""
    return completed(_filtered(old, samples), params)


def revised(old: Segmented, sheet: pd.DataFrame, request: Request) -> Segmented:
    """The sheet's samples in its groups. A sample is called again only if its input has changed."""
    members = chosen_groups(sheet, request)
    run = replace(
        record(sheet, request, old.genome, old.run.data_sha256, old.run.notes),
        inputs=old.sources,
        samples=old.run.samples,
        warnings=old.run.warnings,
        normals=old.run.normals,
        reference_sha256=old.run.reference_sha256,
        reference_sexes=old.run.reference_sexes,
    )
    rows = np.sort(np.concatenate(list(members.values())))
    sheet = sheet.iloc[rows].reset_index(drop=True)
    old = _filtered(old, pd.Index(old.samples).get_indexer(sheet["sample"]))
    # A group keeps the record of its fit, unless it has samples that it did not have then.
    same = [name for name in members if set(run.groups[name]) <= set(old.groups.get(name, ()))]
    first = {entry.chrom: entry.group for entry in old.run.status}
    pieces = [(e.chrom, e.n_probes) for e in old.run.status if e.group == first[e.chrom]]
    for name in members:
        kept = [entry for entry in old.run.status if entry.group == name and name in same]
        run.status.extend(kept or (FitStatus(name, *piece) for piece in pieces))

    before, after, overview = old.settings, request.settings, old.tables["overview"]
    everyone = before.thresholds != after.thresholds
    models, changed = SampleFit(sheet, overview, run, request.params).revised(old.models, everyone)
    changed |= before.min_probes != after.min_probes or before.calls_use_sex != after.calls_use_sex
    changed |= old.run.build != run.build
    segments, statistics = old.tables["segments"], old.tables["statistics"]
    sample = pd.Index(old.samples).get_indexer(segments["sample"])
    levels = segments["log2"] + (old.models.shifts - models.shifts)[sample]
    calls = segments["call"].mask(changed[sample])
    segments = with_errors(segments).assign(log2=levels, call=calls)
    draft = replace(old.with_sheet(sheet), run=run, models=models).with_tables(
        segments=segments,
        statistics=statistics[statistics["group"].isin(same)].reset_index(drop=True),
        **request.annotation.tables,
    )
    return completed(draft, request.params)


def _filtered(old: Segmented, samples: Ints) -> Segmented:
    """With a record of these samples alone, and of no test between them."""
    names = set(old.sheet["sample"].iloc[samples])
    groups = {group: [name for name in old.groups[group] if name in names] for group in old.groups}
    groups = {group: members for group, members in groups.items() if members}
    status = [entry for entry in old.run.status if entry.group in groups]
    run = replace(old.run, groups=groups, status=status)
    run = replace(run, comparison=ComparisonOptions(), associations=None)
    statistics = old.tables["statistics"]
    statistics = statistics[statistics["group"].isin(groups)].reset_index(drop=True)
    return replace(old, run=run).with_tables(statistics=statistics).of_samples(samples)
