import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from cghseg.cli import options as shared
from cghseg.cli.terminal import printable
from cghseg.errors import counted

if TYPE_CHECKING:
    from cghseg.cohort import Cohort

MOST_GROUPS = 12  # A column of the sheet with more labels than this is not shown as groups.


@shared.with_reading_options
def check(
    probes: shared.Probes,
    samples: shared.Sheet = None,
    group_by: shared.GroupBy = None,
    **reading: Any,
) -> None:
    """Say what was read, and how, without segmenting."""
    from cghseg import read_cohort

    text = printable("\n".join(_describe(read_cohort(probes, samples, **reading), group_by)))
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _describe(cohort: "Cohort", group_by: str | None) -> Iterator[str]:
    from cghseg.analysis.quality import missing_shares, noise_levels
    from cghseg.groups import split

    for source in cohort._sources:
        yield f"{source.name}: {source.format}"
        columns: dict[str, list[str]] = {}
        for name, role in source.roles:
            columns.setdefault(role, []).append(name)
        yield from (f"  {role}: {', '.join(names)}" for role, names in columns.items())
    yield from (f"Note: {note}" for note in cohort.notes)

    yield f"\n{counted(len(cohort.probes), 'probe')} on {counted(len(cohort._spans), 'chromosome')}"
    for chrom, span in cohort._spans.items():
        first, last = cohort._positions[[span.start, span.stop - 1]]
        yield f"  {chrom:6} {span.stop - span.start:9,}  from {first:,} to {last:,}"

    for column in [group_by] if group_by else cohort.samples.columns[1:]:
        groups, notes = split(cohort.samples, column)
        if group_by or len(groups) <= MOST_GROUPS:
            sizes = ", ".join(f"{name} ({len(rows)})" for name, rows in groups.items())
            yield from [f"\nGroups by {column}: {sizes}", *(f"  {note}" for note in notes)]

    width = max(6, *map(len, cohort._names))
    yield f"\n{counted(len(cohort.samples), 'sample')}\n  {'sample':{width}}  missing   noise"
    for name, missing, noise in zip(cohort._names, missing_shares(cohort), noise_levels(cohort)):
        yield f"  {name:{width}}  {missing:7.1%}  {noise:6.3f}"
