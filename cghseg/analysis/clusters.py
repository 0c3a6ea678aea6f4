"""Ordering samples by the likeness of their profiles."""

from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.data.tested_genome import TestedGenome

BINS = 500  # of equal length, along the autosomes
MOST_AMPLITUDE = 1.0  # in log2; an amplification must not outweigh the rest of a genome


class Tree(NamedTuple):
    """Nodes are numbered as in SciPy: the leaves, and then one for each pair that is joined."""

    order: Ints  # the samples, from top to bottom
    leaves: Ints  # the same, as nodes
    pairs: Ints
    heights: Floats


def cluster(tested: TestedGenome, samples: Ints) -> Tree:
    """By Ward's method, on each sample's mean amplitude in bins."""
    from scipy.cluster import hierarchy  # slow to import

    if len(samples) < 2 or not tested.size:
        return Tree(samples, np.arange(len(samples)), np.empty((0, 2), int), np.empty(0))
    boundaries = np.linspace(0, tested.bases[-1], BINS + 1)
    amplitudes = tested.segments.amplitude.clip(-MOST_AMPLITUDE, MOST_AMPLITUDE)
    profiles = tested.means(amplitudes, boundaries[:-1], boundaries[1:])[samples]
    links = hierarchy.linkage(profiles, "ward")
    leaves = hierarchy.leaves_list(links)
    return Tree(samples[leaves], leaves, links[:, :2].astype(int), links[:, 2])
