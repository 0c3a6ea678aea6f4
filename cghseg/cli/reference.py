from typing import Annotated

from typer import Argument

from cghseg.cli.normals import with_normals_read
from cghseg.cli.options import Exclude, Force, Given, Out, Sheet, with_options
from cghseg.cli.process import use_threads
from cghseg.cli.terminal import say, show_notes, working
from cghseg.options import Inputs, ReadOptions, Settings

Tumours = Annotated[
    list[str] | None,
    Argument(metavar="PROBES...", help="The tumours' probes. Leave them out to use normals alone."),
]


@with_options(settings=Settings, inputs=Inputs, reading=ReadOptions)
def reference(
    out: Out,
    probes: Tumours = None,
    samples: Sheet = None,
    exclude: Exclude = None,
    force: Force = False,
    *,
    settings: Given,
    inputs: Given,
    reading: Given,
) -> None:
    """Store what a cohort teaches about its platform, for `cghseg run --reference`."""
    from dataclasses import replace

    from cghseg.cohort import as_ratios, read_cohort
    from cghseg.read.progress import reporting_to
    from cghseg.references import reference_with
    from cghseg.write.references import write_reference

    use_threads(inputs.get("jobs"))
    files, tumours = Inputs(**inputs), None
    with working() as progress, reporting_to(progress):
        if probes:
            tumours = read_cohort(probes, samples, exclude=exclude or (), **reading)
            files = with_normals_read(files, tumours, reading)
        elif files.normals:
            files = replace(
                files, normals=read_cohort(files.normals, samples, exclude=exclude or (), **reading)
            )
        cohorts = [own for own in (tumours, files.normals) if own]
        show_notes(note for own in cohorts for note in own.notes)
        built = reference_with(tumours, Settings(**settings), files, progress)
    write_reference(
        out, built.platform, force, {path for own in cohorts for path in as_ratios(own).paths}
    )
    say(f"Wrote {out}. Give it to `cghseg run` with --reference.")
