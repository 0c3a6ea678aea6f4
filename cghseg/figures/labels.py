"""Placing names beside a plot's peaks, so that each can be traced to its own.

A name always stands straight over its peak, on a vertical line. Distances are in points, and
heights are measured away from the axis.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats

GAP = 2.0  # between a name and anything else
STEP = 2.0  # by which a name is raised until it has room


class Label(NamedTuple):
    x: float
    y: float  # the height of the peak
    width: float


class Placed(NamedTuple):
    left: float
    bottom: float
    foot: float  # where its line starts


def place_labels(
    labels: Sequence[Label], skyline: Floats, line_height: float, ceiling: float
) -> list[Placed | None]:
    """Place the labels in their order of importance. One that finds no room gets None.

    `skyline` is the height of what is drawn already, at each point along the axis.
    """
    boxes: list[tuple[float, ...]] = []
    placed: list[Placed | None] = []

    def is_free(left: float, right: float, bottom: float, top: float) -> bool:
        return not any(left < b and a < right and bottom < d and c < top for a, b, c, d in boxes)

    for number, (x, y, size) in enumerate(labels):
        # The names of one position are stacked.
        below = [at for other, at in zip(labels, placed) if at and abs(other.x - x) < GAP]
        y = max([y, *(at.bottom + line_height for at in below)])
        # A name is best centred. Otherwise it flies like a flag, to the right or to the left.
        lefts = np.clip([x - size / 2, x - 1, x - size + 1], 0, max(len(skyline) - size, 0))
        choices = []
        for left in lefts.tolist():
            right = left + size
            floor = skyline[max(int(left - 1), 0) : int(right + 2)].max(initial=y)
            floor += 0 if below else GAP
            for bottom in np.arange(floor, ceiling - line_height + 1e-6, STEP).tolist():
                has_room = is_free(left - GAP, right + GAP, bottom, bottom + line_height)
                if has_room and is_free(x - 0.5, x + 0.5, y, bottom):
                    # Lists compare by their first items, so the most important peak stays clear.
                    covers = [left - GAP < later.x < right + GAP for later in labels[number + 1 :]]
                    choices.append((covers, bottom + STEP * (left != lefts[0]), left, bottom))
                    break
        if not choices:
            placed.append(None)
            continue
        *_, left, bottom = min(choices)
        boxes += [(left, left + size, bottom, bottom + line_height), (x, x, y, bottom)]
        placed.append(Placed(left, bottom, y))
    return placed
