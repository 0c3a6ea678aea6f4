"""This checkout or an earlier commit, installed as a user would have it."""

import sys
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from shutil import rmtree
from tempfile import TemporaryDirectory

from benchmarks.harness import Cost, process

ROOT = Path(__file__).parents[1]
_FOLDER = TemporaryDirectory()


@dataclass(frozen=True)
class Install:
    """From the wheel, with its bytecode, beside this Python's dependencies."""

    site: Path

    @classmethod
    def of(cls, source: object, name: str) -> "Install":
        site = Path(_FOLDER.name, name)
        process(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, source)
        return cls(site)

    def command(self, *arguments: object, cache: Path | None = None) -> list[object]:
        """`cache` is where kernels and fonts are kept. By default, each install has its own."""
        caches = (
            f"{name}={cache or self.site / 'cache'}"
            for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")
        )
        python = sys.executable, "-P", "-m", "cghseg"
        return ["env", f"PYTHONPATH={self.site}", *caches, *python, *arguments]

    def run(self, probes: Path, out: Path, *options: object) -> Cost:
        rmtree(out, ignore_errors=True)
        return process(*self.command("run", probes, "-o", out, *options))


@cache
def installed(commit: str = "") -> Install:
    """That commit, or else this checkout, after a first run."""
    install = Install.of(f"git+{ROOT.as_uri()}@{commit}" if commit else ROOT, commit or "checkout")
    process(*install.command("demo", "-o", install.site / "demo"))
    return install
