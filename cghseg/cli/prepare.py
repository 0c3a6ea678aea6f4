from typing import Any

from cghseg.cli import options as shared
from cghseg.cli.terminal import say, show_notes, working


@shared.with_reading_options
def prepare(
    probes: shared.Probes,
    out: shared.Out,
    samples: shared.Sheet = None,
    group_by: shared.GroupBy = None,
    jobs: shared.Jobs = None,
    force: shared.Force = False,
    **reading: Any,
) -> None:
    """Read a cohort and fit its noise once, for one job per chromosome."""
    from cghseg import read_cohort
    from cghseg.groups import split
    from cghseg.io.prepared import write_prepared
    from cghseg.model import fit_model
    from cghseg.parallel import choose_jobs, threads

    cohort = read_cohort(probes, samples, **reading)
    groups, notes = split(cohort.samples, group_by)
    show_notes([*cohort.notes, *notes])
    with (
        working("Fitting the noise"),
        threads(choose_jobs(jobs, cohort.values.size // len(cohort._spans))) as each,
    ):
        model = fit_model(cohort, groups, each)
    write_prepared(out, cohort, group_by, model, force)
    say(f"Wrote {out}. Give it to `cghseg run`, with a --chrom from its chromosomes.txt.")
