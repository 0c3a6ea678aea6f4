"""Keeping track of the least of some values as they change."""

from cghseg.core.arrays import Floats, Ints
from cghseg.core.jit import subkernel


@subkernel
def enter(tree: Ints, values: Floats, changed: int) -> None:
    """Replay the matches of one value, so that values[tree[1]] is the least.

    The tree is twice as long as the values, and starts out pointing at an infinite one.
    """
    match = len(values) + changed
    tree[match] = changed
    while match > 1:
        match >>= 1
        a, b = tree[2 * match], tree[2 * match + 1]
        tree[match] = a if values[a] <= values[b] else b
