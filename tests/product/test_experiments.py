import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from experiments.__main__ import main
from experiments.signal import BASELINE, BREAKPOINTS, observe


def test_the_signal_is_as_stated():
    moved = np.count_nonzero(np.diff(BASELINE, axis=0), axis=1)
    assert (np.flatnonzero(moved) + 1).tolist() == BREAKPOINTS and set(moved) == {0, 2}
    clean, dirty = (
        np.vstack([observe(20, bad, r) - BASELINE for r in range(40)]) for bad in (False, True)
    )
    np.testing.assert_allclose(np.cov(clean.T), 0.01 * (0.3 + 0.7 * np.eye(5)), atol=4e-4)
    assert np.mean(clean != dirty) == 0.05
    assert dirty[clean != dirty].var() == pytest.approx(10 * clean[clean != dirty].var())


@pytest.mark.parametrize("tumours", [False, True])
@pytest.mark.slow
def test_the_quick_setting_draws_every_figure(monkeypatch, request, tumours):
    source = ["--no-bladder"]
    if tumours:
        source = ["--from", str(request.getfixturevalue("data") / "bladder" / "CGHdataset.csv")]
    monkeypatch.setattr(sys, "argv", ["experiments", "--quick", "-o", "out", *source])
    main()
    assert len(list(Path("out").glob("*.png"))) == 4 + 2 * tumours
    recall = pd.read_csv("out/summary.tsv", sep="\t").groupby("snr")["recall"]
    assert recall.max()[-4] < 0.7 and recall.min()[16] > 0.9
    assert "Recall: dynMKW − Binary segmentation, 5%" in Path("out/claims.md").read_text()
