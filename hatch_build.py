"""Compile the kernels as the wheel is built, so that the first run does not wait for them.

They serve a machine with the builder's kind of processor, Python and numba, as after an install
from a clone or a git URL. Any other ignores them, and compiles its own. No C compiler is needed.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILT = "cghseg/core/built"


class KernelHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # Its kernels follow the source, and are compiled when needed.
            return
        # Nothing is written into the source tree, which may be read-only.
        self.cache = TemporaryDirectory()
        done = subprocess.run(
            [sys.executable, "-B", "-m", "cghseg", "compile"],
            cwd=self.root,
            env=os.environ | {"NUMBA_CACHE_DIR": self.cache.name},
        )
        if done.returncode:
            self.app.display_warning("No kernels were built. The first run will compile them.")
            return
        kernels = Path(self.cache.name, "cghseg")
        for file in kernels.glob("*/*/*/*.nb[ci]"):
            folder = file.relative_to(kernels).parents[1].as_posix()
            build_data["force_include"][str(file)] = f"{BUILT}/{folder}/{file.name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if version != "editable":
            self.cache.cleanup()
