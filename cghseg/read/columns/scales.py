"""What scale values are on, and converting them to log2 ratios."""

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.data.names import squash
from cghseg.errors import InputError, counted
from cghseg.read.columns.roles import VALUE
from cghseg.read.containers.table import Table
from cghseg.read.options import SCALES

NO_SIGNAL = 15.0  # No real log2 ratio is this large. Tools write -20, -999 or -1022 for log(0).
FEWEST_COPIES = 1 / 16  # stands for 0, whose log is not a number
GLANCE = 20_000  # rows, evenly spaced, that are enough to judge that range


def glance(values: Floats) -> Floats:
    some = values[:: 1 + len(values) // GLANCE]
    return some[np.isfinite(some)]


def guess_scale(table: Table, names: list[str], values: Floats, unsigned: str | None) -> str:
    """The scale that the file itself declares, or log2 if its values could be that."""
    declared = {squash(name) for name in names if VALUE.fullmatch(squash(name))}
    if any("log10" in name for name in declared):
        return "log10"
    seen = glance(values.ravel())
    if not len(seen) or any((row < 0).any() for row in values):
        return "log2"
    if unsigned:
        return unsigned
    if declared & {"cn", "copynumber", "copies"}:
        return "copy-number"
    if declared == {"ratio"}:
        return "ratio"
    if len(seen) < 20 or np.quantile(seen, 0.25) < 0.3 or any("log" in name for name in declared):
        return "log2"
    raise InputError(
        f"{table.name}: no value is negative and the median is {np.median(seen):.3g}, which is "
        f"unlike log2 ratios. Say what they are with --scale: {', '.join(SCALES)}."
    )


def to_log2(table: Table, columns: list[int], values: Floats, scale: str) -> list[str]:
    """Convert L x n values in place, blank those that stand for no signal, and say so."""
    silent = floored = 0
    for column, row in zip(columns, values):
        if scale in ("ratio", "copy-number"):
            if (negative := (row < 0) & (row > -NO_SIGNAL)).any():
                raise table.refuse(negative.argmax(), column, f"is no {scale}. Check --scale.")
            row[row < 0] = 0
            if scale == "copy-number":
                floored += int((row < FEWEST_COPIES).sum())
                row[:] = np.maximum(row, FEWEST_COPIES) / 2
            with np.errstate(divide="ignore"):
                np.log2(row, out=row)
        elif scale == "log10":
            row.clip(-1e3, 1e3, out=row)
            row *= np.log2(10)
        absurd = np.abs(row) >= NO_SIGNAL
        if absurd.any():
            high = absurd & (row > 0) & np.isfinite(row)
            if high.sum() > max(2, len(row) / 5):
                raise table.refuse(high.argmax(), column, f"is no {scale} value. Check --scale.")
            silent += int(absurd.sum())
            row[absurd] = np.nan
    notes = {
        f"converted from {scale} to log2 ratios": scale != "log2",
        f"{counted(floored, 'value')} near 0 copies set to a log2 ratio of -5": floored,
        f"{counted(silent, 'value')} standing for no signal (infinite, or beyond "
        f"±{NO_SIGNAL:g}) set to missing": silent,
    }
    return [f"{table.name}: {note}." for note, applies in notes.items() if applies]
