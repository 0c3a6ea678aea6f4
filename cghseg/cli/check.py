import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cghseg.cli.inputs import read_probes, read_segments_as
from cghseg.cli.options import Probes
from cghseg.cli.terminal import printable
from cghseg.errors import SegmentFileError, counted, worded
from cghseg.options import Inputs, Settings
from cghseg.parameters import Parameters

if TYPE_CHECKING:
    import pandas as pd

    from cghseg.data.ratios import Ratios, Source
    from cghseg.read.segment_files import Segments
    from cghseg.segmentation.request import Request
MOST_GROUPS = 12  # A column of the sheet with more labels than this is not shown as groups.


def check(probes: Probes, **given: Any) -> None:
    """Say what was read, and how, without segmenting.

    PROBES may also be files of segments, or a folder from `cghseg reference`.
    """
    text = printable("\n".join(_describe_input(probes, given)))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def _describe_input(files: list[str], given: dict[str, Any]) -> list[str]:
    from cghseg.stages import ready_to_fit

    if len(files) == 1 and Path(files[0]).is_dir():
        return list(_describe_reference(Path(files[0])))
    group_by = given.get("group_by")
    try:
        cohort = read_probes(files, given)
    except SegmentFileError:
        return list(_describe_segments(read_segments_as(files, given), group_by))
    ratios, request = ready_to_fit(cohort, Settings.among(given), Inputs.among(given), Parameters())
    return [*_describe(ratios, group_by), "", *_genome_and_sexes(ratios, request)]


def _describe(ratios: "Ratios", group_by: str | None) -> Iterator[str]:
    from cghseg.data.sample_measures import missing_shares, noise_levels
    from cghseg.read.frequencies import FREQUENCY

    for source in ratios.sources:
        yield from _describe_source(source)
        if ratios.baf is None and any(FREQUENCY.fullmatch(name) for name, _ in source.roles):
            yield "  It has B-allele frequencies. Give --alleles to use them."
    yield from (f"Note: {note}" for note in ratios.notes + ratios.correction.notes)
    if ratios.n_het is not None:
        counts = ratios.n_het.sum(axis=1, dtype=float)
        yield f"Heterozygous markers in a sample: {counts.min():,.0f} to {counts.max():,.0f}"

    chroms = counted(len(ratios.probes.spans), "chromosome")
    yield f"\n{counted(len(ratios.probes), 'probe')} on {chroms}"
    for chrom, span in ratios.probes.spans.items():
        first, last = ratios.probes.positions[[span.start, span.stop - 1]]
        yield f"  {chrom:6} {span.stop - span.start:9,}  from {first:,} to {last:,}"

    yield from _describe_groups(ratios.sheet, group_by)

    width = max(6, *map(len, ratios.samples))
    yield f"\n{counted(len(ratios.samples), 'sample')}\n  {'sample':{width}}  missing   noise"
    for name, missing, noise in zip(
        ratios.samples, missing_shares(ratios.as_read()), noise_levels(ratios)
    ):
        yield f"  {name:{width}}  {missing:7.1%}  {noise:6.3f}"


def _describe_source(source: "Source") -> Iterator[str]:
    yield f"{source.name}: {source.format}"
    columns: dict[str, list[str]] = {}
    for name, role in source.roles:
        columns.setdefault(role, []).append(name)
    yield from (f"  {role}: {', '.join(names)}" for role, names in columns.items())


def _describe_groups(sheet: "pd.DataFrame", group_by: str | None) -> Iterator[str]:
    from cghseg.data.groups import DISAGREEING, split

    usable = [c for c in sheet.columns[1:] if not sheet[c].str.startswith(DISAGREEING).any()]
    for column in [group_by] if group_by else usable:
        groups, notes = split(sheet, column)
        if group_by or len(groups) <= MOST_GROUPS:
            sizes = ", ".join(f"{name} ({len(rows)})" for name, rows in groups.items())
            yield from [f"\nGroups by {column}: {sizes}", *(f"  {note}" for note in notes)]


def _describe_segments(segments: "Segments", group_by: str | None) -> Iterator[str]:
    from cghseg.data.builds import fitting_builds

    for source in segments.sources:
        yield from _describe_source(source)
    yield from (f"Note: {note}" for note in segments.notes)
    table, counts = segments.table, segments.table.groupby("sample").size()
    yield f"\n{counted(len(table), 'segment')} of {counted(len(counts), 'sample')}"
    yield f"Segments in a sample: {counts.min():,} to {counts.max():,}"
    fitting = ", ".join(fitting_builds(table.groupby("chrom")["end"].max().to_dict()))
    yield f"The positions fit {fitting or 'no build that is known'}"
    yield from _describe_groups(segments.samples, group_by)
    yield "\nGive these to `cghseg analyse`."


def _genome_and_sexes(ratios: "Ratios", request: "Request") -> Iterator[str]:
    from cghseg.data.builds import fitting_builds
    from cghseg.data.sample_measures import noise_levels
    from cghseg.segmentation import sex
    from cghseg.segmentation.neutral_level import neutral_levels

    fitting = ", ".join(fitting_builds(ratios.probes.last_positions)) or "none that is known"
    build, params = request.annotation.build, request.params
    yield f"Genome build: {build or f'not stated. The positions fit {fitting}'}"
    neutral = neutral_levels(ratios, noise_levels(ratios), params.calls)
    levels = sex.measure_sex_chromosomes(ratios, neutral)
    sexes = sex.judge_sexes(levels, ratios.sheet, request.settings.sex, params.sex)
    yield "Sexes: " + ", ".join(f"{name} ({n})" for name, n in sorted(Counter(sexes.sex).items()))
    yield from (f"  {note}" for note in worded(sex.sex_warnings(ratios.samples, sexes.doubt)))


def _describe_reference(folder: Path) -> Iterator[str]:
    from cghseg.parameters.reference import ReferenceParameters
    from cghseg.segmentation.reference_use import size_warnings
    from cghseg.write.references import open_reference

    platform = open_reference(folder)
    summary, table = platform.summary, platform.table
    tumours, normals = (counted(summary[f"n_{kind}s"], kind) for kind in ("tumour", "normal"))
    yield f"{folder}: a reference from {tumours} and {normals}"
    yield f"SHA-256: {platform.checksum}"
    yield f"{counted(len(table), 'probe')} on {counted(len(platform.probes.spans), 'chromosome')}"
    yield f"Genome build: {summary['genome_build'] or 'not stated'}"
    yield f"GC content: {summary.get('gc_source') or 'not corrected for'}"
    low, median, high = summary["noise"]
    yield f"Noise: usually from {low:.3f} to {high:.3f}, with a median of {median:.3f}"
    patterns = counted(len(platform.factors), "pattern")
    yield f"Shared noise: {summary['shared_noise']:.0%} of a typical sample's, in {patterns}"
    yield f"Probes with under half the usual weight: {(table['weight'] < 0.5).sum():,}"
    yield f"Recurrent breakpoints: {(table[['rise_freq', 'fall_freq']] > 0).sum().sum():,}"
    yield f"Sexes that it has seen: {', '.join(summary['sex_levels']) or 'none could be told'}"
    yield from (f"Warning: {text}" for text in size_warnings(platform, ReferenceParameters()))
