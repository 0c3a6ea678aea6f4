from typing import Annotated, Any

from typer import Argument

from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out
from cghseg.cli.process import use_threads
from cghseg.cli.terminal import say, show_notes, working
from cghseg.options import Inputs, Settings

TUMOURS = "The tumours' probes. Leave them out to use normals alone."
Tumours = Annotated[list[str] | None, Argument(metavar="PROBES...", help=TUMOURS)]


def reference(out: Out, probes: Tumours = None, force: bool = False, **given: Any) -> None:
    """Store what a cohort teaches about its platform, for `cghseg run --reference`."""
    from cghseg.cohort import as_ratios
    from cghseg.read.progress import reporting_to
    from cghseg.references import reference_with
    from cghseg.write.references import write_reference

    use_threads(given.get("jobs"))
    with working() as progress, reporting_to(progress):
        if tumours := read_probes(probes, given) if probes else None:
            inputs = with_normals_read(tumours, given)
        else:
            normals = read_probes(given["normals"], given) if "normals" in given else None
            inputs = Inputs.among(given | {"normals": normals})
        cohorts = [cohort for cohort in (tumours, inputs.normals) if cohort]
        show_notes(note for cohort in cohorts for note in cohort.notes)
        built = reference_with(tumours, Settings.among(given), inputs, progress)
    paths = {path for cohort in cohorts for path in as_ratios(cohort).paths}
    write_reference(out, built.platform, force, paths)
    say(f"Wrote {out}. Give it to `cghseg run` with --reference.")
