from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say, working
from cghseg.errors import InputError

Names = list[str] | None


def associate(
    folder: shared.Folder,
    with_: Annotated[
        Names, Option("--with", metavar="COLUMN...", help="Columns of categories or numbers.")
    ] = None,
    survival: Annotated[
        tuple[str, str] | None,
        Option(
            metavar="TIME EVENT",
            help="The columns of follow-up, and of whether it ended in the event.",
        ),
    ] = None,
    samples: shared.Sheet = None,
    order: Annotated[
        Names, Option(metavar="A,B,C", help="Categories in order, to test for a trend. Repeatable.")
    ] = None,
    pool: Annotated[
        Names, Option(metavar="NEW=A,B", help="Take these values as one category. Repeatable.")
    ] = None,
    adjust: Annotated[Names, Option(metavar="COLUMN...", help="Covariates to allow for.")] = None,
    patient: Annotated[
        str | None, Option(metavar="COLUMN", help="The column of patients, who each count once.")
    ] = None,
) -> None:
    """Test a result's events against clinical variables, and write associations.tsv."""
    import cghseg
    from cghseg.report.sentences import association_finding
    from cghseg.write.results import add_tables

    pairs = [own.partition("=") for own in pool or []]
    if not all(new and old for new, _, old in pairs):
        raise InputError("Write --pool as a new name and its values, as in I='Stage IA,Stage IB'.")
    with working() as progress:
        result = cghseg.associate(
            cghseg.read_result(folder),
            with_,
            samples=samples,
            order=order,
            pool={new: old.split(",") for new, _, old in pairs},
            adjust=adjust,
            survival=survival,
            patient=patient,
            progress=progress,
        )
        add_tables(result.findings, folder, ["associations"])
    for note in result.run["associations"]["notes"]:
        say(note)
    say(association_finding(result.associations))
    say(f"Wrote {folder / 'associations.tsv'}")
