"""Properties that hold for any input. The examples are the same in every run."""

import warnings
from itertools import combinations
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import cghseg
from cghseg.core import parallel
from tests.builders import contents, frame_of, levels_of, stream_of

pytestmark = pytest.mark.filterwarnings("ignore::cghseg.CghsegWarning")
SEEDS, METHODS = st.integers(0, 2**32 - 1), st.sampled_from(["refined", "joint", "paper"])


def examples(count):
    return settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


@st.composite
def frames(draw):
    """A wide table with a few steps, outliers and missing values."""
    rng = np.random.default_rng(draw(SEEDS))
    shape = draw(st.integers(6, 240)), draw(st.integers(1, 6))
    steps = rng.normal(0, 0.7, shape) * (rng.random(shape) < 0.02)
    values = steps.cumsum(axis=0).clip(-2, 2) + rng.standard_t(5, shape) / 10
    values[1:][rng.random(values[1:].shape) < draw(st.sampled_from([0, 0.05, 0.3]))] = np.nan
    return frame_of(values.round(4), chroms=draw(st.integers(1, 3)))


def segment(frame, **options):
    return cghseg.segment(cghseg.Cohort.from_frame(frame, scale="log2"), **options)


@examples(15)
@given(frames(), METHODS, SEEDS)
def test_the_order_of_rows_changes_nothing(frame, method, seed):
    shuffled = frame.sample(frac=1, random_state=seed)
    one, other = (segment(own, method=method).segments for own in (frame, shuffled))
    pd.testing.assert_frame_equal(one, other, check_exact=True)


@examples(15)
@given(frames(), METHODS, SEEDS)
def test_the_order_and_the_names_of_samples_change_no_level(frame, method, seed):
    order = np.random.default_rng(seed).permutation(frame.shape[1] - 3)
    moved = frame.iloc[:, [0, 1, 2, *(3 + order)]]
    moved.columns = [*frame.columns[:3], *(f"tumour {9 - j}" for j in range(len(order)))]
    one, other = (levels_of(segment(own, method=method)) for own in (frame, moved))
    np.testing.assert_allclose(one[:, order], other, atol=1e-5)  # Sums are in single precision.


@examples(10)
@given(frames(), METHODS)
def test_threads_change_nothing(monkeypatch, frame, method):
    monkeypatch.setattr(parallel, "WORTH_A_THREAD", 0)
    one, other = (segment(frame, method=method, jobs=jobs) for jobs in (1, 3))
    pd.testing.assert_frame_equal(one.segments, other.segments, check_exact=True)
    pd.testing.assert_frame_equal(one.recurrent, other.recurrent, check_exact=True)


@examples(25)
@given(frames(), METHODS)
def test_segments_tile_the_observed_probes(frame, method):
    for name, segments in segment(frame, method=method).segments.groupby("sample"):
        observed = frame["pos"][frame[name].notna()].to_numpy()[:, None]
        inside = (segments["start"].to_numpy() <= observed) & (
            observed <= segments["end"].to_numpy()
        )
        assert (inside.sum(axis=1) == 1).all()
        assert inside.sum(axis=0).tolist() == segments["n_observed"].tolist()


@examples(40)
@given(SEEDS, st.integers(9, 14), st.integers(1, 3), st.integers(1, 2), st.integers(1, 3))
def test_the_exact_search_equals_brute_force(seed, n, width, count, min_size):
    matrix = np.random.default_rng(seed).normal(size=(n, width))

    def cost(breakpoints):
        parts = np.split(matrix, breakpoints)
        is_allowed = min(map(len, parts)) >= min_size
        return (
            sum(((part - part.mean(axis=0)) ** 2).sum() for part in parts) if is_allowed else np.inf
        )

    found = cghseg.comparators.least_squares(matrix, count, min_size).breakpoints
    assert tuple(found) == min(combinations(range(1, n), count), key=cost)


@examples(8)
@given(frames(), METHODS)
def test_writing_and_reading_a_folder_changes_nothing(frame, method):
    cohort = cghseg.Cohort.from_frame(frame, scale="log2")
    baf = np.random.default_rng(0).random(cohort.values.shape)
    baf = baf if method == "refined" else None
    result = cghseg.segment(
        cghseg.Cohort(cohort.probes, cohort.values, cohort.samples, baf=baf), method=method
    )
    with TemporaryDirectory() as folder:
        result.write(folder)
        opened = cghseg.read_result(folder)
    for name in "segments", "breakpoints", "regions", "smoothed", "quality", "recurrent", "arms":
        pd.testing.assert_frame_equal(
            getattr(opened, name), getattr(result, name), check_exact=True, check_dtype=False
        )
    assert opened.run == result.run
    np.testing.assert_array_equal(opened.cohort.values, cohort.values)
    np.testing.assert_array_equal(opened.cohort.baf, baf)


TABLES = {
    cghseg.read_cohort: frame_of(np.linspace(-1, 1, 24).reshape(12, 2).round(2), 2).to_csv(
        index=False
    ),
    cghseg.read_segments: "ID,chrom,start,end,seg.mean\nA,1,1,900,0.1\nA,1,901,2000,-0.5\n",
}
PIECES = st.sampled_from(
    [b"", b"\n", b",", b"\t", b'"', b"-", b"1e999", b"\0", b"\xff", b"NA", b"x"]
)


@examples(300)
@given(
    st.sampled_from(list(TABLES)),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), PIECES), min_size=1, max_size=4),
)
def test_a_damaged_table_is_read_or_gives_an_input_error(read, edits):
    data = TABLES[read].encode()
    for where, length, piece in edits:
        start = int(where * len(data))
        data = data[:start] + piece + data[start + length :]
    try:
        assert len(read(stream_of(data)).samples)
    except cghseg.InputError as error:
        assert "given.txt" in str(error)


def test_a_warning_comes_with_the_result_and_not_again_when_it_is_written(cohort):
    frame = cohort.to_frame()
    copied = cghseg.Cohort.from_frame(frame.assign(copy=frame["sim01"] + 0.01))
    with pytest.warns(cghseg.CghsegWarning, match="Samples are related"):
        result = cghseg.segment(copied)
    with pytest.warns(cghseg.CghsegWarning, match="Samples are related"):
        cghseg.analyse(result)
    with warnings.catch_warnings(action="error"):
        result.write("out")


def test_assigning_to_a_table_changes_nothing_else(cohort):
    edited, untouched = cghseg.segment(cohort, "stage"), cghseg.segment(cohort, "stage")
    for table in edited.segments, edited.regions, edited.quality, edited.cohort.samples:
        table.loc[:, table.columns[-1]] = table.iloc[0, -1]
    edited.segments["log2"] = 0.0
    assert not edited.segments["log2"].any()
    edited.groups["Ta"].clear()
    edited.run["genome"].clear()
    assert edited.smoothed.equals(untouched.smoothed)
    edited.write("edited")
    untouched.write("untouched")
    assert contents("edited") == contents("untouched")
