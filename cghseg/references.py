"""The public face of a stored reference: building one, and opening one."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from cghseg.cohort import Cohort, as_normals, as_ratios
from cghseg.core.parallel import threads
from cghseg.data.counts import widths_of
from cghseg.data.gc_content import bins_of
from cghseg.data.platform import Platform
from cghseg.data.sample_measures import noise_levels
from cghseg.errors import InputError, counted, listing, warn, worded
from cghseg.options import Inputs, Settings
from cghseg.options.declaration import documented
from cghseg.parameters import Parameters
from cghseg.read.annotation import read_annotation
from cghseg.read.containers.source import Input
from cghseg.read.normals import beside
from cghseg.segmentation.cohorts import learn_model, segment_ratios
from cghseg.segmentation.correction import corrected
from cghseg.segmentation.gc_sources import GcSources
from cghseg.segmentation.methods import with_method_defaults
from cghseg.segmentation.normals import tumour_warnings
from cghseg.segmentation.reference_building import build_platform
from cghseg.segmentation.reference_use import size_warnings
from cghseg.segmentation.request import Request
from cghseg.segmentation.sex import sex_summary, sex_warnings, stated_sexes, with_sex_column
from cghseg.segmentation.usable_bins import normal_profile
from cghseg.write.references import open_reference, write_reference


@dataclass(frozen=True, eq=False, repr=False)
class Reference:
    """What a cohort teaches about its platform. Make one with `reference` or `read_reference`."""

    platform: Platform  # for the package's own use

    @property
    def probes(self) -> pd.DataFrame:
        """One row for each probe: its offset, its weight, and how often it is altered."""
        return self.platform.table

    @property
    def checksum(self) -> str:
        """The SHA-256 of its contents, which the run.json of a result records."""
        return self.platform.checksum

    def write(self, folder: str | PathLike[str], *, force: bool = False) -> None:
        """Write a reference folder.

        Parameters
        ----------
        folder : path
            The folder to write.
        force : bool, default False
            Replace an earlier reference there.

        Examples
        --------
        >>> cghseg.reference(cohort).write("reference")
        """
        write_reference(Path(folder), self.platform, force)

    def __repr__(self) -> str:
        tumours, normals = (self.platform.summary[f"n_{kind}s"] for kind in ("tumour", "normal"))
        return f"<Reference from {counted(tumours, 'tumour')} and {counted(normals, 'normal')}>"


@documented(Settings, Inputs)
def reference(
    cohort: Cohort | None = None,
    *,
    normals: Cohort | Input | Sequence[Input] | None = None,
    genome: str | PathLike[str] | None = None,
    sex: str | None = None,
    jobs: int | None = None,
    gc: Input | None = None,
    no_gc: bool = False,
) -> Reference:
    """Store what a cohort teaches about its platform, for segmenting new samples one at a time.

    `normals` is a `Cohort`, or what `read_cohort` takes, and normals alone are enough. Runs against
    the reference use its `genome` too.

    Parameters
    ----------
    cohort : Cohort, optional
        Tumours. They teach the noise, and where breakpoints, gains and losses recur.

    Returns
    -------
    Reference
        Give it to `segment`.

    Raises
    ------
    InputError
        If there are fewer than three samples, or an argument cannot be used.

    Examples
    --------
    >>> stored = cghseg.reference(cohort.select(exclude=["sim01"]))
    >>> cghseg.segment(cohort.select(["sim01"]), reference=stored).groups
    {'all': ['sim01']}
    """
    inputs, params = Inputs.among(locals()), Parameters()
    normals = None if normals is None else as_normals(normals, cohort)
    if not isinstance(first := cohort or normals, Cohort):
        raise InputError("A reference needs tumours, normals or both. Give probes, or --normals.")
    ratios = as_ratios(first)
    if cohort and normals:
        ratios = beside(ratios, as_ratios(normals))
    annotation = read_annotation(ratios.probes.last_positions, ratios.build, inputs)
    settings = with_sex_column(with_method_defaults(Settings(sex=sex, no_gc=no_gc)), ratios.sheet)
    request = Request(settings, inputs, annotation, params)
    sources = GcSources.of(ratios, request)
    depths = None
    if normals and ratios.counts is not None:
        # Normals alone stand in as their own normals, and so lose the depths that they share.
        healthy = ratios.normals or ratios
        depths = normal_profile(corrected(healthy, sources, request), slice(None))
        ratios = corrected(replace(ratios, normals=healthy), sources, request)
        if not cohort and ratios.normals:
            ratios = replace(ratios.normals, correction=ratios.correction)
    else:
        ratios = corrected(ratios, sources, request)
    everyone, least = ratios.with_normals(), params.reference.fewest_samples
    if len(everyone.samples) < least:
        raise InputError(
            f"A reference needs at least {least} samples, and {params.reference.enough_samples} "
            f"or more to help much. There are only {len(everyone.samples)}."
        )
    flat = [name for name, sd in zip(everyone.samples, noise_levels(everyone)) if not sd > 0]
    if len(everyone.samples) - len(flat) < least:
        raise InputError(
            f"The values of {listing(flat)} do not vary from probe to probe, so they teach nothing "
            "about the noise. Give the measured log2 ratios."
        )
    model = learn_model(ratios, request)
    segmented = segment_ratios(ratios, request, model)
    messages = list(worded(sex_warnings(ratios.samples, segmented.models.sex_doubts)))
    if cohort is None:
        overview = segmented.tables["overview"]
        messages[:0] = tumour_warnings(overview, ratios.samples, segmented.models, params.reference)
    sheet = everyone.sheet[["sample"]].merge(ratios.sheet, "left").fillna("")
    sexes = sex_summary(model.sex_levels, stated_sexes(sheet, settings.sex), params.sex)
    origin: dict[str, Any] = {"genome_build": annotation.build, "sex_levels": sexes}
    origin["gc_source"] = ratios.correction.gc_source
    if ratios.counts is not None:
        origin["bin_width"] = int(np.median(widths_of(bins_of(ratios))))
    with threads(1):
        tumours = segmented if cohort else None
        platform = build_platform(everyone, tumours, origin, depths, params)
    for message in *messages, *size_warnings(platform, params.reference):
        warn(message)
    return Reference(platform)


def read_reference(folder: str | PathLike[str]) -> Reference:
    """Open a folder that `cghseg reference` or `Reference.write` wrote.

    Parameters
    ----------
    folder : path
        A reference folder from this release or an earlier one.

    Returns
    -------
    Reference

    Raises
    ------
    InputError
        If it is damaged, or comes from a newer format version.

    Examples
    --------
    >>> cghseg.reference(cohort).write("stored")
    >>> cghseg.read_reference("stored")
    <Reference from 12 tumours and 0 normals>
    """
    return Reference(open_reference(Path(folder).expanduser()))
