"""Calling levels as gains and losses."""

from collections.abc import Sequence

import numpy as np

from cghseg.core.arrays import Floats, Ints

CALLS = ("deep_loss", "loss", "neutral", "gain", "amplification")
GAINS, LOSSES = ("gain", "amplification"), ("loss", "deep_loss")


def call_codes(levels: Floats, thresholds: Sequence[float]) -> Ints:
    """From -2 for a deep loss to 2 for an amplification. NaN gives 0."""
    deep_loss, loss, gain, amplification = thresholds
    above = (levels >= gain).astype(np.int8) + (levels >= amplification)
    return above - (levels <= loss) - (levels <= deep_loss)
