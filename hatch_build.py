"""Compile the kernels as the wheel is built, so that the first run does not wait for them.

They serve a machine with the builder's kind of processor, Python and numba, as after an install
from a clone or a git URL. Any other ignores them, and compiles its own. No C compiler is needed.
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILT = "cghseg/core/built"


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        built = Path(self.root, BUILT)
        with TemporaryDirectory() as cache:
            done = subprocess.run(
                [sys.executable, "-B", "-m", "cghseg", "compile"],
                cwd=self.root,
                env=os.environ | {"NUMBA_CACHE_DIR": cache},
            )
            if done.returncode:
                self.app.display_warning("No kernels were built. The first run will compile them.")
                return
            shutil.rmtree(built, ignore_errors=True)
            for file in Path(cache, "cghseg").glob("*/*/*/*.nb[ci]"):
                kernel = file.relative_to(Path(cache, "cghseg")).parents[1]
                (built / kernel).mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, built / kernel / file.name)
        build_data["artifacts"].append(f"/{BUILT}/")
