from collections.abc import Callable
from importlib import import_module

from cghseg.cli.terminal import say

# The modules whose kernels a first run compiles itself. They take as long as its others together.
FIRST = "sample_search", "shared_breakpoints"
FOR_DYNMKW = "exact", "screen"


def compile_kernels() -> None:
    """Compile the code for every kind of job, so that no later run waits for it.

    Run it before you start many jobs at once. NUMBA_CACHE_DIR chooses where the code is kept.
    """
    fill(lambda _: True)
    say("Compiled. Later runs on this kind of processor start at once.")


def fill(is_wanted: Callable[[str], bool]) -> None:
    """Put into the cache the kernels of the wanted modules, with those of the analyses last."""
    from cghseg.core.jit import KERNELS, compiled

    import_module("cghseg.stages")  # It imports them all.
    for function in sorted(KERNELS, key=lambda function: ".analysis." in function.__module__):
        if is_wanted(function.__module__):
            compiled(function)


if __name__ == "__main__":  # as the helper of a first run
    fill(lambda module: not module.endswith(FIRST + FOR_DYNMKW))
