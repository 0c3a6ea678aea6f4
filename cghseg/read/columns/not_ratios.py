"""Tables that look like probes' log ratios and are not: saying what they are."""

import numpy as np

from cghseg.data.names import squash
from cghseg.errors import InputError, SegmentFileError
from cghseg.read.columns.names import END, SEGMENTS
from cghseg.read.columns.roles import Roles
from cghseg.read.containers.table import Table

LONG = 5_000_000  # bases; no probe or bin is so long, but for an occasional one across a centromere


def refusal(table: Table, kind: str, cure: str) -> InputError:
    return table.error(f"it holds {kind}, not log ratios. {cure}.")


def segment_file(table: Table) -> InputError:
    return SegmentFileError(
        f"{table.name}: this is a segment file, not probe data. Give it to `cghseg analyse`, or "
        "give `run` the table of log-ratios from which it was made."
    )


def has_segment_names(table: Table) -> bool:
    """A table of bins may carry each one's segment too, but then it counts no probes."""
    names = [squash(name) for name in table.matching(SEGMENTS.pattern)]
    counts = [name for name in names if name.startswith("n")]
    has_ends = table.has(END.pattern)
    if has_ends and (counts or table.has("probes", "log2")):
        return True
    return bool(names) and not table.has("log(2|10)?r?(ratio)?|.*log(2|r)ratio|ratio|lrr")


def has_segment_lengths(table: Table, roles: Roles) -> bool:
    """Whether the rows are intervals of very unequal lengths, and long ones hold most bases."""
    ends = table.matching(END.pattern)
    if not ends or roles.position is None or roles.position == roles.chrom or table.rows < 2:
        return False
    start, end = (table.some_numbers(i, whole=True) for i in (roles.position, table.index(ends[0])))
    lengths = (end.clip(0, 1e12) - start.clip(0, 1e12))[np.isfinite(start) & np.isfinite(end)]
    lengths = lengths[lengths >= 0]
    if len(lengths) < 2 or lengths.max() < LONG:
        return False
    is_unequal = lengths.std() > lengths.mean() / 3
    return bool(is_unequal and lengths[lengths >= LONG].sum() > lengths.sum() / 2)
