from importlib import import_module

from cghseg.cli.terminal import say

# The modules whose kernels a run needs after its first search, besides those of the analyses
LATER = ("segment_levels", "shared_breakpoints", "level_shrinkage", "means", "scores")


def compile_kernels() -> None:
    """Compile the code for every kind of job, so that no later run waits for it.

    Run it before you start many jobs at once. NUMBA_CACHE_DIR chooses where the code is kept.
    """
    fill()
    say("Compiled. Later runs on this kind of processor start at once.")


def fill(later: bool = False) -> None:
    """Put every kernel into the cache, or only the `later` ones."""
    from cghseg.core.jit import KERNELS, compiled

    import_module("cghseg.stages")  # It imports them all.
    for function in KERNELS:
        if not later or function.__module__.endswith(LATER) or ".analysis." in function.__module__:
            compiled(function)
