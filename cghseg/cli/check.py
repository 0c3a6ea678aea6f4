import sys
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from cghseg.cli import options as shared
from cghseg.cli.options import Given, with_options
from cghseg.cli.terminal import printable
from cghseg.errors import counted
from cghseg.options import Inputs, ReadOptions, Settings
from cghseg.parameters import SexParameters

if TYPE_CHECKING:
    from cghseg.data.ratios import Ratios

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
    """Say what was read, and how, without segmenting."""
    from cghseg.cohort import as_ratios, read_cohort
    from cghseg.read.annotation import read_annotation

    ratios = as_ratios(read_cohort(probes, samples, **reading))
    annotation = read_annotation(ratios.probes.last_positions, ratios.build, Inputs(**inputs))
    ratios = replace(ratios, sources=ratios.sources + annotation.sources)
    group_by, sex = settings.get("group_by"), settings.get("sex")
    lines = [*_describe(ratios, group_by), "", *_genome_and_sexes(ratios, annotation.build, sex)]
    text = printable("\n".join(lines))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _describe(ratios: "Ratios", group_by: str | None) -> Iterator[str]:
    from cghseg.data.groups import split
    from cghseg.data.sample_measures import missing_shares, noise_levels

    for source in ratios.sources:
        yield f"{source.name}: {source.format}"
        columns: dict[str, list[str]] = {}
        for name, role in source.roles:
            columns.setdefault(role, []).append(name)
        yield from (f"  {role}: {', '.join(names)}" for role, names in columns.items())
    yield from (f"Note: {note}" for note in ratios.notes)

    chroms = counted(len(ratios.probes.spans), "chromosome")
    yield f"\n{counted(len(ratios.probes), 'probe')} on {chroms}"
    for chrom, span in ratios.probes.spans.items():
        first, last = ratios.probes.positions[[span.start, span.stop - 1]]
        yield f"  {chrom:6} {span.stop - span.start:9,}  from {first:,} to {last:,}"

    for column in [group_by] if group_by else ratios.sheet.columns[1:]:
        groups, notes = split(ratios.sheet, column)
        if group_by or len(groups) <= MOST_GROUPS:
            sizes = ", ".join(f"{name} ({len(rows)})" for name, rows in groups.items())
            yield from [f"\nGroups by {column}: {sizes}", *(f"  {note}" for note in notes)]

    width = max(6, *map(len, ratios.samples))
    yield f"\n{counted(len(ratios.samples), 'sample')}\n  {'sample':{width}}  missing   noise"
    for name, missing, noise in zip(ratios.samples, missing_shares(ratios), noise_levels(ratios)):
        yield f"  {name:{width}}  {missing:7.1%}  {noise:6.3f}"


def _genome_and_sexes(ratios: "Ratios", build: str | None, column: str | None) -> Iterator[str]:
    from cghseg.data.builds import fitting_builds
    from cghseg.data.sample_measures import neutral_levels
    from cghseg.segmentation.sex import find_sexes, measure_sex_chromosomes, normal_centres

    fitting = ", ".join(fitting_builds(ratios.probes.last_positions)) or "none that is known"
    yield f"Genome build: {build or f'not stated. The positions fit {fitting}'}"
    levels = measure_sex_chromosomes(
        ratios, normal_centres(ratios.probes.chroms, neutral_levels(ratios))
    )
    sexes = find_sexes(ratios.sheet, levels, column, SexParameters())
    yield "Sexes: " + ", ".join(f"{sex} ({sexes.sex.count(sex)})" for sex in sorted(set(sexes.sex)))
    yield from (f"  {note}" for note in sexes.notes)
