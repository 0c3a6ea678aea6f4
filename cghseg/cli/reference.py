from typing import Annotated, Any

from typer import Argument

import cghseg
from cghseg.cli.inputs import read_probes, with_normals_read
from cghseg.cli.options import Out
from cghseg.cli.process import loading_meanwhile
from cghseg.cli.terminal import say, show_notes
from cghseg.options import Inputs, Settings

TUMOURS = "The tumours' probes. Leave them out to use normals alone."
Tumours = Annotated[list[str] | None, Argument(metavar="PROBES...", help=TUMOURS)]


def reference(out: Out, probes: Tumours = None, force: bool = False, **given: Any) -> None:
    """Store what a cohort teaches about its platform, for `cghseg run --reference`."""
    with loading_meanwhile(given.get("jobs")):
        if tumours := read_probes(probes, given) if probes else None:
            normals = with_normals_read(tumours, given).normals
        else:
            normals = read_probes(given["normals"], given) if "normals" in given else None
    from cghseg.data.ratios import paths_of
    from cghseg.write.references import write_reference

    cohorts = [cohort for cohort in (tumours, normals) if cohort]
    show_notes(note for cohort in cohorts for note in cohort.notes)
    options = Settings.chosen(given) | Inputs.chosen(given) | {"normals": normals}
    paths = paths_of(source for cohort in cohorts for source in cohort.sources)
    write_reference(out, cghseg.reference(tumours, **options).platform, force, paths)
    say(f"Wrote {out}. Give it to `cghseg run` with --reference.")
