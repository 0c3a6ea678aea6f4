import argparse
import os
import platform
import re
import warnings
from importlib import import_module
from pathlib import Path

from cghseg.errors import CghsegWarning

SUITES = (
    "search",
    "unknown_count",
    "jobs",
    "last_release",
    "scaling",
    "batches",
    "accuracy",
    "shared",
    "related",
    "gc_content",
    "tune",
    "ablation",
    "findings",
    "segmented",
    "against_r",
)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Print Markdown tables.")
    parser.add_argument("suites", nargs="*", metavar="|".join(SUITES), help="by default, all")
    suites = parser.parse_args().suites or SUITES
    if unknown := set(suites) - set(SUITES):
        parser.error(f"no suite is named {unknown.pop()!r}")
    warnings.simplefilter("ignore", CghsegWarning)
    print(f"{_processor()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for suite in suites:
        for row in import_module(f"benchmarks.{suite}").table():
            print(row, flush=True)


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    return name[1] if name else platform.machine()


if __name__ == "__main__":
    main()
