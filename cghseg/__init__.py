"""Joint segmentation of the array-CGH copy-number profiles of a cohort.

The public interface is the names below, `cghseg.plot` and `cghseg.comparators`. Other modules are
internal, and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cghseg.analysis.comparison import compare
    from cghseg.cohort import Cohort
    from cghseg.core.paper import Fit, dynmkw
    from cghseg.core.significance import RankTest, mkw_test, single_change_test
    from cghseg.datasets.bladder import fetch_bladder
    from cghseg.datasets.simulation import simulate
    from cghseg.errors import CghsegWarning, InputError
    from cghseg.io.exports import export
    from cghseg.io.reading import read_cohort
    from cghseg.io.results import read_result
    from cghseg.merging import merge
    from cghseg.result import Result
    from cghseg.segmentation import segment

__version__ = "1.0.0"
__all__ = [
    "CghsegWarning",
    "Cohort",
    "Fit",
    "InputError",
    "RankTest",
    "Result",
    "compare",
    "dynmkw",
    "export",
    "fetch_bladder",
    "merge",
    "mkw_test",
    "read_cohort",
    "read_result",
    "segment",
    "simulate",
    "single_change_test",
]

_HOMES = {
    "analysis.comparison": ["compare"],
    "cohort": ["Cohort"],
    "core.paper": ["Fit", "dynmkw"],
    "core.significance": ["RankTest", "mkw_test", "single_change_test"],
    "datasets.bladder": ["fetch_bladder"],
    "datasets.simulation": ["simulate"],
    "errors": ["CghsegWarning", "InputError"],
    "io.exports": ["export"],
    "io.reading": ["read_cohort"],
    "io.results": ["read_result"],
    "merging": ["merge"],
    "result": ["Result"],
    "segmentation": ["segment"],
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command starts at once."""
    if name in ("plot", "comparators"):
        return import_module(f"cghseg.{name}")
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"cghseg.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'cghseg' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "comparators", "plot", "__version__"]
