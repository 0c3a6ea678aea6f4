from typing import Any

from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out, Probes
from cghseg.cli.process import use_threads
from cghseg.cli.terminal import say, show_notes, working
from cghseg.options import Settings


def prepare(probes: Probes, out: Out, force: bool = False, **given: Any) -> None:
    """Read a cohort and fit its noise once, for one job per chromosome."""
    from cghseg import stages
    from cghseg.data.groups import split
    from cghseg.read.progress import reporting_to

    use_threads(given.get("jobs"))
    with working() as progress, reporting_to(progress):
        cohort = read_probes(probes, given)
        show_notes([*cohort.notes, *split(cohort.samples, given.get("group_by"))[1]])
        inputs = with_normals_read(cohort, given)
        stages.prepare(cohort, Settings.among(given), inputs, out, force, progress)
    say(f"Wrote {out}. Give it to `cghseg run`, with a --chrom from its chromosomes.txt.")
