"""Ordering samples by the likeness of their profiles."""

from typing import NamedTuple

import numpy as np

from cghseg.analysis.tested_genome import Tested
from cghseg.core.arrays import Floats, Ints

BINS = 500  # of equal length, along the autosomes
MOST_HEIGHT = 1.0  # in log2; an amplification must not outweigh the rest of a genome


class Tree(NamedTuple):
    """Nodes are numbered as in SciPy: the leaves, and then one for each pair that is joined."""

    order: Ints  # the samples, from top to bottom
    leaves: Ints  # the same, as nodes
    pairs: Ints
    heights: Floats


def cluster(tested: Tested, samples: Ints) -> Tree:
    """By Ward's method, on each sample's mean height in bins."""
    from scipy.cluster import hierarchy  # slow to import

    if len(samples) < 2 or not tested.n_probes:
        return Tree(samples, np.arange(len(samples)), np.empty((0, 2), int), np.empty(0))
    edges = np.linspace(0, tested.bases[-1], BINS + 1)
    heights = tested.steps.height.clip(-MOST_HEIGHT, MOST_HEIGHT)
    links = hierarchy.linkage(tested.means(heights, edges[:-1], edges[1:])[samples], "ward")
    leaves = hierarchy.leaves_list(links)
    return Tree(samples[leaves], leaves, links[:, :2].astype(int), links[:, 2])
