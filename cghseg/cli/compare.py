from pathlib import Path
from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.options import Given, with_options
from cghseg.cli.terminal import say
from cghseg.errors import warn
from cghseg.options import Inputs, Settings


@with_options(settings=Settings, inputs=Inputs)
def compare(
    folder: shared.Folder,
    out: Annotated[
        Path | None,
        Option("-o", "--out", metavar="DIR", help="Write there, and leave the result as it is."),
    ] = None,
    force: shared.Force = False,
    *,
    settings: Given,
    inputs: Given,
) -> None:
    """Test a result's groups against each other, and write comparison.tsv."""
    from cghseg import read_result
    from cghseg.report.sentences import comparison_finding
    from cghseg.write.folder import publish
    from cghseg.write.results import add_tables, write_table

    study = read_result(folder).study
    asked = inputs | settings
    table = study.compare(**asked)
    if out is not None and out.resolve() != folder.resolve():
        with publish(out, "comparison", force, study.ratios.paths) as new:
            write_table(new, "comparison", table)
    else:
        before = study.run.pop("comparison", {})
        if "comparison" in study.tables and before != asked:
            how = "; ".join(f"{name}: {value}" for name, value in before.items()) or "the run's own"
            warn(
                f"This replaces a comparison that was made with other options ({how})."
                " To keep both, write to another folder with -o."
            )
        study.tables["comparison"] = table
        study.run.update({"comparison": asked} if asked else {})
        add_tables(study, folder, ["comparison"])
    say(comparison_finding(table, list(study.groups)))
    say(f"Wrote {(out or folder) / 'comparison.tsv'}")
