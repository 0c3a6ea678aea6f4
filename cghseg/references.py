"""The public face of a stored reference: building one, and opening one."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import pandas as pd

from cghseg.cohort import Cohort, as_ratios, read_cohort
from cghseg.core.parallel import threads
from cghseg.core.progress import Progress
from cghseg.data.genome import autosomes
from cghseg.data.platform import Platform
from cghseg.data.sample_measures import neutral_levels
from cghseg.errors import InputError, counted, warn
from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters
from cghseg.read.annotation import read_annotation
from cghseg.read.containers.source import Input
from cghseg.read.normals import beside
from cghseg.segmentation.cohorts import Request, Selection, Whole, segment_ratios
from cghseg.segmentation.methods import with_method_defaults
from cghseg.segmentation.normals import tumour_warnings
from cghseg.segmentation.reference_building import build_platform
from cghseg.segmentation.reference_use import size_warnings
from cghseg.segmentation.sex import find_sexes, measure_sex_chromosomes, normal_centres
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


def reference(
    cohort: Cohort | None = None,
    *,
    normals: Cohort | Input | Sequence[Input] | None = None,
    genome: str | PathLike[str] | None = None,
    sex: str | None = None,
    jobs: int | None = None,
) -> Reference:
    """Store what a cohort teaches about its platform, for segmenting new samples one at a time.

    Parameters
    ----------
    cohort : Cohort, optional
        Tumours. They teach the noise, and where breakpoints, gains and losses recur.
    normals : Cohort, or what `read_cohort` takes, optional
        Healthy tissue from the same platform. Normals alone are enough.
    genome : str or path, optional
        The genome build, which runs against the reference then use too.
    sex : str, optional
        A column of the sample sheet. Without it, sex is inferred where X and Y show it.
    jobs : int, optional
        The number of threads.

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
    return reference_with(cohort, Settings(sex=sex), Inputs.among(locals()))


def reference_with(
    cohort: Cohort | None,
    settings: Settings,
    inputs: Inputs,
    progress: Progress | None = None,
    params: Parameters | None = None,
) -> Reference:
    """`reference` for the package's own use, with any parameters and with progress."""
    params, normals = params or Parameters(), inputs.normals
    if normals is not None and not isinstance(normals, Cohort):
        normals = read_cohort(normals)
    if not isinstance(first := cohort or normals, Cohort):
        raise InputError("A reference needs tumours, normals or both. Give probes, or --normals.")
    ratios = (
        beside(as_ratios(cohort), as_ratios(normals)) if cohort and normals else as_ratios(first)
    )
    everyone, least = ratios.with_normals(), params.reference.fewest_samples
    if len(everyone.samples) < least:
        raise InputError(
            f"A reference needs at least {least} samples, and {params.reference.enough_samples} "
            f"or more to help much. There are only {len(everyone.samples)}."
        )
    last, chroms = ratios.probes.last_positions, ratios.probes.chroms
    annotation = read_annotation(last, ratios.build, inputs)
    request = Request(
        with_method_defaults(settings), Selection([], []), annotation, inputs.jobs, progress, params
    )
    found = segment_ratios(ratios, Whole(last, None, lambda: ratios), request)
    if cohort is None:
        own = found.tables["segments"]
        own = own[own["chrom"].isin(autosomes(chroms))]
        for message in tumour_warnings(
            own["sample"], own["log2"] - own["baseline"], own["n_probes"], params.reference
        ):
            warn(message)
    levels = measure_sex_chromosomes(everyone, normal_centres(chroms, neutral_levels(everyone)))
    sheet = everyone.sheet[["sample"]].merge(ratios.sheet, "left").fillna("")
    with threads(1):
        sexes = find_sexes(sheet, levels, settings.sex, params.sex)
        platform = build_platform(
            everyone, found if cohort else None, sexes, annotation.build, params
        )
    for message in size_warnings(platform, params.reference):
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
