from typing import Any

from cghseg.cli import options as shared
from cghseg.cli.normals import read_normals
from cghseg.cli.process import use_threads
from cghseg.cli.terminal import say, show_notes, working


@shared.with_reading_options
def prepare(
    probes: shared.Probes,
    out: shared.Out,
    samples: shared.Sheet = None,
    group_by: shared.GroupBy = None,
    normals: shared.Normals = None,
    exclude: shared.Exclude = None,
    within_groups: shared.WithinGroups = False,
    genome: shared.Genome = None,
    sex: shared.Sex = None,
    mask: shared.Mask = None,
    jobs: shared.Jobs = None,
    force: shared.Force = False,
    **reading: Any,
) -> None:
    """Read a cohort and fit its noise once, for one job per chromosome."""
    from cghseg import read_cohort, stages
    from cghseg.data.groups import split
    from cghseg.read.progress import reporting_to

    use_threads(jobs)
    with working() as progress, reporting_to(progress):
        cohort = read_cohort(probes, samples, exclude=exclude or (), **reading)
        _, notes = split(cohort.samples, group_by)
        show_notes([*cohort.notes, *notes])
        stages.prepare(
            cohort,
            group_by,
            out,
            within_groups=within_groups,
            sex=sex,
            genome=genome,
            mask=mask,
            normals=read_normals(normals, cohort, reading),
            jobs=jobs,
            force=force,
            progress=progress,
        )
    say(f"Wrote {out}. Give it to `cghseg run`, with a --chrom from its chromosomes.txt.")
