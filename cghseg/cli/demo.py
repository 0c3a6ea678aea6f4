from pathlib import Path

from cghseg.cli import options as shared
from cghseg.cli.terminal import show_notes, show_summary, working


def demo(out: shared.Out = Path("cghseg-demo"), force: shared.Force = False) -> None:
    """Run the whole job on a simulated cohort."""
    from cghseg import segment, simulate
    from cghseg.stages import ByStage
    from cghseg.write.folder import check_replaceable

    check_replaceable(out, force)
    cohort, _ = simulate(n_samples=45)
    show_notes(cohort.notes)
    with working() as progress:
        result = segment(cohort, "stage", progress=ByStage(progress))
        result.write(out, force=force, plots=True)
    show_summary(result.study, out)
