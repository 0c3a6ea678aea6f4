import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from cghseg.cli import options as shared
from cghseg.cli.options import Given, with_options
from cghseg.cli.terminal import printable
from cghseg.errors import SegmentFileError, counted
from cghseg.options import Inputs, ReadOptions, Settings
from cghseg.parameters import Parameters

if TYPE_CHECKING:
    import pandas as pd

    from cghseg.data.ratios import Ratios, Source

MOST_GROUPS = 12  # A column of the sheet with more labels than this is not shown as groups.


@with_options(settings=Settings, inputs=Inputs, reading=ReadOptions)
def check(
    probes: shared.Probes,
    samples: shared.Sheet = None,
    *,
    settings: Given,
    inputs: Given,
    reading: Given,
) -> None:
    """Say what was read, and how, without segmenting.

    PROBES may also be files of segments, or a folder from `cghseg reference`.
    """
    from cghseg.cohort import as_ratios, read_cohort
    from cghseg.read.annotation import read_annotation

    if len(probes) == 1 and Path(probes[0]).is_dir():
        print(printable("\n".join(_describe_reference(Path(probes[0])))))
        return
    try:
        ratios = as_ratios(read_cohort(probes, samples, **reading))
    except SegmentFileError:
        print(
            printable(
                "\n".join(_describe_segments(probes, samples, reading, settings.get("group_by")))
            )
        )
        return
    annotation = read_annotation(ratios.probes.last_positions, ratios.build, Inputs(**inputs))
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    group_by, sex = settings.get("group_by"), settings.get("sex")
    lines = [*_describe(ratios, group_by), "", *_genome_and_sexes(ratios, annotation.build, sex)]
    text = printable("\n".join(lines))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _describe(ratios: "Ratios", group_by: str | None) -> Iterator[str]:
    from cghseg.data.sample_measures import missing_shares, noise_levels
    from cghseg.read.frequencies import FREQUENCY

    for source in ratios.sources:
        yield from _describe_source(source)
        if ratios.baf is None and any(FREQUENCY.fullmatch(name) for name, _ in source.roles):
            yield "  It has B-allele frequencies. Give --alleles to use them."
    yield from (f"Note: {note}" for note in ratios.notes)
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
    for name, missing, noise in zip(ratios.samples, missing_shares(ratios), noise_levels(ratios)):
        yield f"  {name:{width}}  {missing:7.1%}  {noise:6.3f}"


def _describe_source(source: "Source") -> Iterator[str]:
    yield f"{source.name}: {source.format}"
    columns: dict[str, list[str]] = {}
    for name, role in source.roles:
        columns.setdefault(role, []).append(name)
    yield from (f"  {role}: {', '.join(names)}" for role, names in columns.items())


def _describe_groups(sheet: "pd.DataFrame", group_by: str | None) -> Iterator[str]:
    from cghseg.data.groups import DISAGREEING, split

    usable = [
        name for name in sheet.columns[1:] if not sheet[name].str.startswith(DISAGREEING).any()
    ]
    for column in [group_by] if group_by else usable:
        groups, notes = split(sheet, column)
        if group_by or len(groups) <= MOST_GROUPS:
            sizes = ", ".join(f"{name} ({len(rows)})" for name, rows in groups.items())
            yield from [f"\nGroups by {column}: {sizes}", *(f"  {note}" for note in notes)]


def _describe_segments(
    files: list[str], sheet: str | None, reading: Given, group_by: str | None
) -> Iterator[str]:
    from cghseg.data.builds import fitting_builds
    from cghseg.reanalysis import read_segments

    known = {own.name for own in ReadOptions.of_command("analyse")} - {"value_columns"}
    options = {name: value for name, value in reading.items() if name in known}
    segments = read_segments(
        files, sheet, value_column=reading.get("value_columns", [None])[0], **options
    )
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


def _genome_and_sexes(ratios: "Ratios", build: str | None, column: str | None) -> Iterator[str]:
    from cghseg.data.builds import fitting_builds
    from cghseg.data.sample_measures import noise_levels
    from cghseg.segmentation import sex
    from cghseg.segmentation.neutral_level import neutral_levels

    fitting = ", ".join(fitting_builds(ratios.probes.last_positions)) or "none that is known"
    yield f"Genome build: {build or f'not stated. The positions fit {fitting}'}"
    params = Parameters()
    neutral = neutral_levels(ratios, noise_levels(ratios), params.calls)
    levels, stated = (
        sex.measure_sex_chromosomes(ratios, neutral),
        sex.stated_sexes(ratios.sheet, column),
    )
    sexes = sex.judge_sexes(levels, stated, None, params.sex)
    yield "Sexes: " + ", ".join(f"{name} ({n})" for name, n in sorted(Counter(sexes.sex).items()))
    yield from (f"  {note}" for note in sex.sex_warnings(ratios.samples, sexes.doubt, column))


def _describe_reference(folder: Path) -> Iterator[str]:
    from cghseg.parameters import ReferenceParameters
    from cghseg.segmentation.reference_use import size_warnings
    from cghseg.write.references import open_reference

    platform = open_reference(folder)
    summary, table = platform.summary, platform.table
    tumours, normals = (counted(summary[f"n_{kind}s"], kind) for kind in ("tumour", "normal"))
    yield f"{folder}: a reference from {tumours} and {normals}"
    yield f"SHA-256: {platform.checksum}"
    yield f"{counted(len(table), 'probe')} on {counted(len(platform.probes.spans), 'chromosome')}"
    yield f"Genome build: {summary['genome_build'] or 'not stated'}"
    yield "Noise: usually from {0:.3f} to {2:.3f}, with a median of {1:.3f}".format(
        *summary["noise"]
    )
    patterns = counted(len(platform.factors), "pattern")
    yield f"Shared noise: {summary['shared_noise']:.0%} of a typical sample's, in {patterns}"
    yield f"Probes with under half the usual weight: {(table['weight'] < 0.5).sum():,}"
    yield f"Recurrent breakpoints: {(table[['rise_freq', 'fall_freq']] > 0).sum().sum():,}"
    yield f"Sexes that it has seen: {', '.join(summary['sex_levels']) or 'none could be told'}"
    yield from (f"Warning: {text}" for text in size_warnings(platform, ReferenceParameters()))
