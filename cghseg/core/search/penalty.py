"""Choosing the number of breakpoints by a penalty for each, which needs no upper limit."""

from scipy.special import ndtri

from cghseg.core.arrays import Floats, Ints
from cghseg.core.search.exact import Sums, penalised_search
from cghseg.core.search.screen import EXACT_UP_TO, screened_search


def penalised_breakpoints(
    scores: Floats, boundaries: Ints, penalty: float, min_size: int, exact: bool
) -> Ints:
    """The least-squares segmentation of any scores, with `penalty` for each breakpoint."""

    def search(sums: Sums) -> Ints:
        return penalised_search(sums, penalty, min_size)

    if exact or len(boundaries) <= EXACT_UP_TO:
        return search(Sums.of(scores, boundaries))
    return screened_search(scores, boundaries, search)


def chi_square_quantile(tail: float, df: int) -> float:
    """Wilson and Hilferty's approximation, which errs upwards in the far tail."""
    spread = 2 / (9 * df)
    return df * (1 - spread - float(ndtri(tail)) * spread**0.5) ** 3
