from cghseg.cli.normals import with_normals_read
from cghseg.cli.options import Exclude, Force, Given, Out, Probes, Sheet, with_options
from cghseg.cli.process import use_threads
from cghseg.cli.terminal import say, show_notes, working
from cghseg.options import Inputs, ReadOptions, Settings


@with_options(settings=Settings, inputs=Inputs, reading=ReadOptions)
def prepare(
    probes: Probes,
    out: Out,
    samples: Sheet = None,
    exclude: Exclude = None,
    force: Force = False,
    *,
    settings: Given,
    inputs: Given,
    reading: Given,
) -> None:
    """Read a cohort and fit its noise once, for one job per chromosome."""
    from cghseg import read_cohort, stages
    from cghseg.data.groups import split
    from cghseg.read.progress import reporting_to

    use_threads(inputs.get("jobs"))
    with working() as progress, reporting_to(progress):
        cohort = read_cohort(probes, samples, exclude=exclude or (), **reading)
        show_notes([*cohort.notes, *split(cohort.samples, settings.get("group_by"))[1]])
        files = with_normals_read(Inputs(**inputs), cohort, reading)
        stages.prepare(cohort, Settings(**settings), files, out, force, progress)
    say(f"Wrote {out}. Give it to `cghseg run`, with a --chrom from its chromosomes.txt.")
