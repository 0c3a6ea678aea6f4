"""What cghseg/core/numba_internals.py assumes. If one of these fails, numba has changed."""

import tomllib
from importlib.metadata import version
from pathlib import Path

import numba
import numpy as np
from packaging.requirements import Requirement

import cghseg
from cghseg.core.numba_internals import cached_files, cached_in, copy_cached
from cghseg.core.search.simd import LANES, load, store

ADVICE = "This numba differs from what cghseg/core/numba_internals.py assumes."


def doubled(x):
    return 2 * x


def test_numba_is_within_its_upper_bound():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    [wanted] = [own for own in map(Requirement, project["dependencies"]) if own.name == "numba"]
    assert "<" in str(wanted.specifier) and version("numba") in wanted.specifier, ADVICE


def test_a_cache_can_be_placed_and_copied(tmp_path):
    first, source = cached_in(tmp_path / "a", doubled)
    assert first(2) == 4 and tmp_path / "a" in source.parents, ADVICE
    assert [file.suffix for file in cached_files(source)] == [".nbc", ".nbi"], ADVICE
    second, target = cached_in(tmp_path / "b", doubled)
    copy_cached(source, target)
    assert second(3) == 6 and sum(second.stats.cache_hits.values()) == 1, ADVICE


def test_an_intrinsic_finds_an_element():
    matrix = np.arange(4.0 * LANES).reshape(2, -1)
    expected = matrix[1, 3 : 3 + LANES].copy()
    numba.njit(lambda own: store(own, 0, 0, load(own, 1, 3)))(matrix)
    assert (matrix[0, :LANES] == expected).all(), ADVICE


def test_no_other_module_reaches_into_numba():
    words = "numba.core", "CACHE_DIR =", ".stats.", ".nbi", "sys.modules["
    files = Path(cghseg.__file__).parent.rglob("*.py")
    found = {file.name for file in files if any(word in file.read_text("utf-8") for word in words)}
    assert found == {"numba_internals.py"}
