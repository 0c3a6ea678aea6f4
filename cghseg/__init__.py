"""Joint segmentation of the array-CGH copy-number profiles of a cohort.

The public interface is the names below, `cghseg.plot` and `cghseg.comparators`. Other modules are
internal, and may change.

The examples in the docstrings assume these names, and that "probes.tsv" and "samples.tsv" hold
the cohort:

>>> import numpy as np, pandas as pd, cghseg
>>> cohort, truth = cghseg.simulate(400, 12, n_chroms=4, shared=8, seed=1)
>>> result = cghseg.segment(cohort, group_by="stage")
>>> matrix = np.random.default_rng(0).normal(size=(300, 4))
>>> matrix[120:, :2] += 4
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from cghseg.version import VERSION

if TYPE_CHECKING:
    from cghseg.clinical import associate
    from cghseg.cohort import Cohort, read_cohort
    from cghseg.core.search.dynmkw import Fit, dynmkw
    from cghseg.core.search.significance import RankTest, mkw_test, single_change_test
    from cghseg.datasets.bladder import fetch_bladder
    from cghseg.datasets.simulation import simulate
    from cghseg.errors import CghsegWarning, InputError
    from cghseg.read.segment_files import Segments
    from cghseg.reanalysis import analyse, read_segments
    from cghseg.references import Reference, read_reference, reference
    from cghseg.result import Result, read_result
    from cghseg.stages import compare, export, merge, ploidy, segment

__version__ = VERSION
__all__ = [
    "CghsegWarning",
    "Cohort",
    "Fit",
    "InputError",
    "RankTest",
    "Reference",
    "Result",
    "Segments",
    "analyse",
    "associate",
    "compare",
    "dynmkw",
    "export",
    "fetch_bladder",
    "merge",
    "mkw_test",
    "ploidy",
    "read_cohort",
    "read_reference",
    "read_result",
    "read_segments",
    "reference",
    "segment",
    "simulate",
    "single_change_test",
]

# Where those names are, from the quickest to import
_MODULES = (
    *("errors", "core.search.dynmkw", "core.search.significance", "cohort", "datasets.simulation"),
    *("datasets.bladder", "result", "references", "stages", "reanalysis", "clinical"),
)


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command starts at once."""
    if name in ("plot", "comparators"):
        return import_module(f"cghseg.{name}")
    for module in _MODULES if name in __all__ else ():
        if name in (names := vars(import_module(f"cghseg.{module}"))):
            return globals().setdefault(name, names[name])
    raise AttributeError(f"module 'cghseg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "comparators", "plot", "__version__"]
