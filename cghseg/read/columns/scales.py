"""What scale values are on, and converting them to log2 ratios."""

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.data.genome import WHOLE_GENOME, autosomes
from cghseg.data.names import squash
from cghseg.data.ratios import LEAST_WEIGHT
from cghseg.errors import InputError, counted
from cghseg.options import SCALES
from cghseg.read.blocks import Block
from cghseg.read.columns.names import VALUE
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.containers.table import Table

NO_SIGNAL = 15.0  # No real log2 ratio is this large. Tools write -20, -999 or -1022 for log(0).
FEWEST_COPIES = 1 / 16  # stands for 0, whose log is not a number
MISSING_CODES = -99, -999, -9999, -99999
MOST_WEIGHT = 10.0  # over the usual one
LINEAR, FEWEST_USUAL = (0.75, 1.3), 1.6  # the medians of linear ratios, and the least of copies
FEWEST = 20  # values, to say what they are
OVERRULE = "or if they are log2 ratios after all, give --scale log2"
IF_READS = "If they are read counts or depths, give --scale counts"
DIVIDE = "Divide them by a reference first"
SHARES = "allele frequencies or other shares from 0 to 1"
GIVE_RATIOS = f"Give the table of log R ratios that goes with it, {OVERRULE}"
ONE_CHANNEL = "coverage or the intensities of one channel"
GLANCE = 20_000  # rows, evenly spaced, that are enough to judge that range


def glance(values: Floats, most: int = GLANCE) -> Floats:
    some = values[:: 1 + len(values) // most]
    return some[np.isfinite(some)]


def guess_scale(table: Table, names: list[str], values: Floats, unsigned: bool) -> str:
    """The scale that the file itself declares, or log2 if its values could be that.

    In some formats, `unsigned` values are linear ratios or copies, whichever they lie round.
    """
    declared = {squash(name) for name in names if VALUE.fullmatch(squash(name))}
    if any("log10" in name for name in declared):
        return "log10"
    seen = glance(values.ravel())
    if not len(seen):
        return "log2"
    if seen.min() < 0 or any((row < 0).any() for row in values):
        _check_signed(table, seen)
        return "log2"
    if unsigned and (middle := np.median(seen)) >= LINEAR[0]:
        if LINEAR[1] < middle < FEWEST_USUAL:
            raise _which_scale(table, seen, "no value is negative")
        return "ratio" if middle <= LINEAR[1] and len(seen) >= FEWEST else "copy-number"
    if unsigned and len(seen) < FEWEST:
        return "copy-number"
    if declared & {"cn", "copynumber", "copies"} and not _are_calls(seen):
        return "copy-number"
    if declared == {"ratio"}:
        return "ratio"
    if len(seen) >= FEWEST:
        _check_unsigned(table, seen, is_log=any("log" in name for name in declared))
    return "log2"


def _are_calls(seen: Floats) -> bool:
    """Whether the values are a few whole numbers, or the logs of such."""
    states = np.unique(seen)
    copies = 2 ** (1 + states.clip(-40, 40))
    whole = (states == states.round()).all() or np.abs(copies - copies.round()).max() < 0.01
    return len(seen) >= 50 and 1 < len(states) <= 12 and bool(whole)


def _check_signed(table: Table, seen: Floats) -> None:
    # A DataFrame is made in code, where a table of steps without noise may be meant.
    if _are_calls(seen) and (table.format != "DataFrame" or seen.min() <= -NO_SIGNAL):
        raise refusal(table, "calls", f"Export the ratios that were called, {OVERRULE}")
    real = seen[seen > -NO_SIGNAL]
    if len(real) >= FEWEST and len(np.unique(real[real < 0])) <= 1 and np.median(real) > 0.7:
        raise _which_scale(table, real, "no value is negative, but for a code for missing,")
    # Normalised allele frequencies stray just past 0 and 1.
    if len(real) >= 10 * FEWEST and -0.2 < real.min() < 1 < real.max() < 1.2:
        middle = np.mean(np.abs(real - 0.5) < 0.15)
        if min(np.mean(real < 0.15), np.mean(real > 0.85), middle) > 0.15:
            raise refusal(table, SHARES, GIVE_RATIOS)
    if len(real) >= FEWEST and np.quantile(real, 0.25) > 3:
        raise refusal(table, ONE_CHANNEL, f"{DIVIDE}, {OVERRULE}")


def _check_unsigned(table: Table, seen: Floats, is_log: bool) -> None:
    if _are_calls(seen):
        if table.format == "DataFrame" and np.quantile(seen, 0.25) < 0.3:
            return
        cure = "Give the ratios that were called, or --scale copy-number to take them as they are"
        raise refusal(table, "calls or copy-number states", f"{cure}. {IF_READS}")
    if np.median(seen) > 5:
        cure = "Divide intensities by a reference first; for ratios or copies, give their --scale"
        raise refusal(table, ONE_CHANNEL, f"{IF_READS}. {cure}")
    is_long = len(seen) >= 10 * FEWEST
    if is_log or len(np.unique(seen)) < (3 if is_long and table.format != "DataFrame" else 10):
        return
    if 0.6 < seen.max() <= 1:
        raise refusal(table, SHARES, f"{GIVE_RATIOS}. {IF_READS}")
    if np.quantile(seen, 0.25) >= 0.3 or is_long:
        raise _which_scale(table, seen, "no value is negative")


def _which_scale(table: Table, seen: Floats, why: str) -> InputError:
    return table.error(
        f"{why} and the median is {np.median(seen):.3g}, which is unlike log2 "
        f"ratios. Say what they are with --scale: {', '.join(SCALES)}. {IF_READS}."
    )


def check_scale(file: str, block: Block, scale: str, asked: str | None) -> None:
    """Whatever the format, converted values must not lie where linear ones would.

    Log ratios that are merely off centre have values on both sides of 0, or a median near it.
    """
    if asked in ("log2", "counts"):
        return
    ordinary = autosomes(block.chroms)
    rows = np.flatnonzero(np.isin(block.chroms, ordinary)[block.chrom])
    some = block.values[:, rows[:: 1 + len(rows) // 1000]]
    # On a few chromosomes one sample may well be gained throughout, so all are judged together.
    parts = zip(block.samples, some) if len(ordinary) >= WHOLE_GENOME else [(None, some.ravel())]
    for name, values in parts:
        if len(seen := values[np.isfinite(values)]) < FEWEST:
            continue
        low, middle, high = np.quantile(seen, [0.02, 0.5, 0.98])
        if middle > 3:
            like = (
                "the intensities of one channel. Those are not ratios; divide them by a reference"
            )
        elif low >= 0 and middle >= LINEAR[0]:
            like = "linear ratios or copies"
        elif scale == "copy-number" and middle < -LINEAR[0] and high < 0.5:
            like = "linear ratios that were taken for copies"
        else:
            continue
        raise InputError(
            f"{file}: read as {scale}, the values{f' of {name!r}' if name else ''} have a median "
            f"log2 ratio of {middle:.2f}, like {like}. Say what they are with --scale: "
            f"{', '.join(SCALES)}. {IF_READS}."
        )


def to_log2(table: Table, columns: list[int], values: Floats, scale: str) -> list[str]:
    """Convert L x n values in place, and say so. No signal becomes -inf, and nonsense NaN.

    Counts stay as they are, until all the files have been joined.
    """
    if scale == "counts":
        for column, row in zip(columns, values):
            fault = "is no read count or depth. Write NA if it is unknown, or check --scale."
            table.check((row < 0) | (row > 1e15), column, fault)
        return []
    absurd = floored = 0
    for column, row in zip(columns, values):
        if scale in ("ratio", "copy-number"):
            row[(row == -1) | (row <= -NO_SIGNAL)] = np.nan
            if scale == "copy-number" and np.mean(row < 0) < 0.2:
                row[(row > -1) & (row < 0)] = 0  # Denoised copies scatter round a deletion's 0.
            table.check(row < 0, column, f"is no {scale}. Check --scale.")
            if scale == "copy-number":
                floored += int((row < FEWEST_COPIES).sum())
                row[:] = np.maximum(row, FEWEST_COPIES) / 2
            with np.errstate(divide="ignore"):
                np.log2(row, out=row)
        elif scale == "log10":
            row[np.isin(row, MISSING_CODES)] = np.nan
            row.clip(-1e3, 1e3, out=row)
            row *= np.log2(10)
        if (beyond := np.abs(row) >= NO_SIGNAL).any():
            high = beyond & (row > 0) & np.isfinite(row)
            if high.sum() > max(2, len(row) / 5):
                raise table.refuse(high.argmax(), column, f"is no {scale} value. Check --scale.")
            nonsense = beyond & ((row > 0) | np.isin(row, MISSING_CODES))
            absurd += int(nonsense.sum())
            row[beyond] = np.where(nonsense[beyond], np.nan, -np.inf)
    notes = {
        f"converted from {scale} to log2 ratios": scale != "log2",
        f"{counted(floored, 'value')} near 0 copies set to a log2 ratio of -5": floored,
        f"{counted(absurd, 'value')} over {NO_SIGNAL:g}, or such as -999, set to missing": absurd,
    }
    return [f"{table.name}: {note}." for note, applies in notes.items() if applies]


def read_weights(table: Table, column: int) -> Floats:
    """1 x n, over their median. A value with no weight counts as a usual one."""
    cure = f"Correct it, or give --ignore-column {table.label(column)!r}"
    weights = table.amounts(column, f"is no weight. {cure}.")
    positive = weights[weights > 0]
    weights = np.nan_to_num(weights / (np.median(positive) if len(positive) else 1), nan=1)
    return weights.clip(LEAST_WEIGHT, MOST_WEIGHT).astype(np.float32)[None]
