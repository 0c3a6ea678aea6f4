from typing import Any

from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out, Probes
from cghseg.cli.process import loading_meanwhile
from cghseg.cli.terminal import say, show_notes
from cghseg.options import Settings


def prepare(probes: Probes, out: Out, force: bool = False, **given: Any) -> None:
    """Read a cohort and fit its noise once, for one job per chromosome."""
    with loading_meanwhile(given.get("jobs")):
        cohort = read_probes(probes, given)
    from cghseg import stages
    from cghseg.write.prepared import write_prepared

    show_notes(cohort.notes)
    inputs = with_normals_read(cohort, given)
    write_prepared(out, stages.prepare(cohort, Settings.among(given), inputs), force)
    say(f"Wrote {out}. Give it to `cghseg run`, with a --chrom from its chromosomes.txt.")
