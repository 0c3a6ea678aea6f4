import warnings

from cghseg.cli.terminal import say, working
from cghseg.errors import CghsegWarning


def compile_kernels() -> None:
    """Compile the code for every kind of job, so that no later run waits for it.

    Run it before you start many jobs at once. NUMBA_CACHE_DIR chooses where the code is kept.
    """
    from cghseg import reference, segment, simulate
    from cghseg.core.jit import warm_up

    with working(), warnings.catch_warnings():
        warnings.simplefilter("ignore", CghsegWarning)
        warm_up()
        result = segment(simulate(2400, 12, n_chroms=4, seed=1)[0], "stage")
        _ = result.recurrent, result.related, result.review, result.findings["comparison"]
        segment(result.cohort, reference=reference(result.cohort))
        long, _ = simulate(2400, 4, n_chroms=1, seed=1)
        for exact in True, False:
            segment(long, method="joint", exact=exact)
            segment(long, method="paper", exact=exact, n_breakpoints=3)
    say("Compiled. Later runs on this kind of processor start at once.")
