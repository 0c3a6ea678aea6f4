import numpy as np
import pytest

from cghseg.parameters.calls import CallParameters
from cghseg.segmentation.neutral_level import neutral_level


@pytest.mark.parametrize(
    ("shares", "chromosomes", "expected"),
    [
        ({-0.13: 60, 0.25: 30, -0.7: 10}, 22, -0.13),  # the commonest level
        ({0.02: 40, -0.5: 50, 0.4: 10}, 22, 0.02),  # One nearly as common lies nearer to 0.
        ({1.2: 70, 0.6: 30}, 22, 1.2),  # The genome was never centred.
        ({0.6: 100}, 1, 0.0),  # One chromosome may be gained as a whole.
        ({}, 22, 0.0),
    ],
)
def test_the_neutral_level_is_the_densest_one_near_0(shares, chromosomes, expected):
    levels, sizes = np.array(list(shares)), np.array(list(shares.values()), float)
    level = neutral_level(levels, np.full(len(levels), 0.01), sizes, chromosomes, CallParameters())
    assert level == pytest.approx(expected, abs=0.005)
