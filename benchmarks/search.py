"""The exact search beside other implementations of it, warm and on one thread."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numba
import numpy as np
import ruptures
import rustures
from threadpoolctl import threadpool_limits

import cghseg
from benchmarks.harness import fastest, heading, row, side_by_side
from cghseg.core.arrays import Floats, allowed_boundaries
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.scores import whitened_ranks
from cghseg.core.search.screen import screened_search
from cghseg.core.search.simd import LANES, load, max_plus, spread, store

Peer = Callable[[Floats, int], Callable[[], list[int]]]


def _ruptures(values: Floats, count: int) -> Callable[[], list[int]]:
    return lambda: ruptures.Dynp(model="rank", min_size=2, jump=1).fit(values).predict(count)


def _rustures(values: Floats, count: int) -> Callable[[], list[int]]:
    return lambda: rustures.Dynp(model="rank", min_size=2, jump=1).fit(values).predict(count)


def _kernel_cpd(values: Floats, count: int) -> Callable[[], list[int]]:
    scores = whitened_ranks(values)  # The peer is not charged for this, though dynmkw is.
    return lambda: ruptures.KernelCPD(kernel="linear", min_size=2).fit(scores).predict(count)


class Case(NamedTuple):
    probes: int
    samples: int
    breakpoints: int  # that are asked for
    peer_name: str
    peer: Peer
    is_hard: bool = False


CASES = [
    Case(200, 9, 10, "ruptures.Dynp", _ruptures),
    Case(2_000, 57, 20, "rustures.Dynp", _rustures),
    Case(20_000, 57, 30, "ruptures.KernelCPD", _kernel_cpd),
    Case(20_000, 57, 30, "ruptures.KernelCPD", _kernel_cpd, is_hard=True),
]


def table() -> Iterator[str]:
    with threadpool_limits(1):
        yield heading(
            "Probes × samples, breakpoints", "Signal", "Peer", "Peer's time", "Ours", "Ratio"
        )
        for n, width, count, name, peer, is_hard in CASES:
            values = _many_events(n, width) if is_hard else _signal(n, width, count)
            theirs, ours = _race(values, count, peer)
            times = f"{theirs:.3g} s", f"{ours:.3g} s", f"{theirs / ours:,.0f}×"
            yield row(
                f"{n:,} × {width}, {count}", "hard" if is_hard else "easy", f"`{name}`", *times
            )
        yield f"\nThe last case takes {ours / _floor(n, width, count):.2f}× its floor."
        yield f"The screened search reaches {_worst_screening():.4%} of the exact gain, at worst."


def _race(values: Floats, count: int, peer: Peer) -> tuple[float, float]:
    expected, call = cghseg.dynmkw(values, count).breakpoints.tolist(), peer(values, count)

    def theirs() -> float:
        seconds, found = fastest(call, 0.1)
        if list(found[:-1]) != expected:
            raise SystemExit(f"The peer's breakpoints are {found[:-1]}, and ours {expected}.")
        return seconds

    return side_by_side(theirs, lambda: fastest(partial(cghseg.dynmkw, values, count), 1)[0])


def _signal(n: int, width: int, count: int, size: float = 1.0) -> Floats:
    rng = np.random.default_rng([n, count])
    breakpoints = np.sort(rng.choice(np.arange(5, n - 4, 5), count, replace=False))
    levels = size * rng.normal(size=(count + 1, width)) * (rng.random((count + 1, width)) < 0.4)
    return levels.repeat(np.diff(np.r_[0, breakpoints, n]), axis=0) + rng.normal(size=(n, width))


def _many_events(n: int, width: int) -> Floats:
    """Each sample has five steps of its own, so many breakpoints gain alike and few tiles are
    skipped.
    """
    rng, steps = np.random.default_rng([n, width]), 5
    columns = []
    for _ in range(width):
        breakpoints = np.sort(rng.choice(n, steps, replace=False))
        columns.append(rng.normal(size=steps + 1).repeat(np.diff(np.r_[0, breakpoints, n])))
    return np.column_stack(columns) + rng.normal(size=(n, width))


def _floor(n: int, width: int, count: int) -> float:
    """The time of the bare products at BLAS's best rate, and of the updates within the cache."""
    square, gains, rounds = np.ones((1024, 1024)), np.ones((32, 4 * LANES)), 100_000
    product = fastest(lambda: square @ square, 1)[0] / 1024**3
    update = fastest(lambda: _updates(gains, rounds), 3)[0] / (rounds * gains.size)
    return n * n / 2 * (width * product + (count + 1) * update)


@numba.njit
def _updates(gains: Floats, rounds: int) -> None:
    """Eight independent maxima at a time, so that no update waits for the one before."""
    a = b = c = d = e = f = g = h = load(gains, 0, 0)
    for _ in range(rounds):
        for s in range(0, len(gains), 2):
            x, y = spread(gains, s, 0), spread(gains, s + 1, 0)
            a = max_plus(x, load(gains, s, 0), a)
            b = max_plus(x, load(gains, s, LANES), b)
            c = max_plus(x, load(gains, s, 2 * LANES), c)
            d = max_plus(x, load(gains, s, 3 * LANES), d)
            e = max_plus(y, load(gains, s + 1, 0), e)
            f = max_plus(y, load(gains, s + 1, LANES), f)
            g = max_plus(y, load(gains, s + 1, 2 * LANES), g)
            h = max_plus(y, load(gains, s + 1, 3 * LANES), h)
    store(gains, 0, 0, max_plus(max_plus(a, b, c), max_plus(d, e, f), max_plus(g, h, h)))


def _worst_screening() -> float:
    """The share of the exact gain, by count and by penalty, on strong and faint steps."""
    shares = []
    for width, count, size in (16, 30, 1.0), (16, 30, 0.2), (4, 200, 1.0), (57, 10, 0.1):
        values = _signal(20_000, width, count, size)
        exact, screened = (cghseg.dynmkw(values, count, exact=how) for how in (True, False))
        shares.append(screened.statistics[-1] / exact.statistics[-1])
        scores, boundaries = whitened_ranks(values), allowed_boundaries(len(values))
        search = partial(penalised_search, penalty=3.0 * width + 20, min_size=2)
        found = screened_search(scores, boundaries, search), search(Sums.of(scores, boundaries))
        gains = [
            _gain(scores, breakpoints) - len(breakpoints) * search.keywords["penalty"]
            for breakpoints in found
        ]
        shares.append(gains[0] / gains[1])
    return min(shares)


def _gain(scores: Floats, breakpoints: np.ndarray) -> float:
    return sum((part.sum(axis=0) ** 2).sum() / len(part) for part in np.split(scores, breakpoints))
