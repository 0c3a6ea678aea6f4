from pathlib import Path
from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say
from cghseg.errors import warn


def compare(
    folder: shared.Folder,
    group: shared.Groups = None,
    patient: shared.Patient = None,
    sex_chromosomes: shared.SexChromosomes = False,
    out: Annotated[
        Path | None,
        Option("-o", "--out", metavar="DIR", help="Write there, and leave the result as it is."),
    ] = None,
    force: shared.Force = False,
) -> None:
    """Test a result's groups against each other, and write comparison.tsv."""
    from cghseg import read_result
    from cghseg.report.sentences import comparison_finding
    from cghseg.write.folder import publish
    from cghseg.write.results import add_tables, write_table

    study = read_result(folder).study
    table = study.compare(group, patient=patient, sex_chromosomes=sex_chromosomes or None)
    if out is not None and out.resolve() != folder.resolve():
        with publish(out, "comparison", force, study.ratios.paths) as new:
            write_table(new, "comparison", table)
    else:
        given = {"groups": group, "patient": patient, "sex_chromosomes": sex_chromosomes}
        asked = {name: value for name, value in given.items() if value}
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
