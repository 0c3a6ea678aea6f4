import warnings

from cghseg.cli.terminal import say, working
from cghseg.errors import CghsegWarning


def compile_kernels() -> None:
    """Compile the code for every kind of job, so that no later run waits for it.

    Run it once when you build an image or install for a site. The cache may then be read-only.
    """
    from cghseg import simulate, stages

    with working(), warnings.catch_warnings():
        warnings.simplefilter("ignore", CghsegWarning)
        cohort, _ = simulate(2400, 12, n_chroms=4, seed=1)
        stages.segment(cohort, "stage")
        stages.segment(cohort, "stage", method="joint", exact=False)
        stages.segment(cohort, "stage", method="joint")
        stages.segment(cohort, "stage", method="paper")
    say("Compiled. Later runs on this kind of processor start at once.")
