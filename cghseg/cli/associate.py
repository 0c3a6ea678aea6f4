from typing import Any

import cghseg
from cghseg.cli.options import Folder
from cghseg.cli.terminal import say
from cghseg.errors import InputError


def associate(folder: Folder, **given: Any) -> None:
    """Test a result's events against clinical variables, and write associations.tsv."""
    from cghseg.report.sentences import association_finding
    from cghseg.write.results import add_tables
    from cghseg.write.staging import taking_turns

    pairs = [text.partition("=") for text in given.pop("pool", [])]
    if not all(new and old for new, _, old in pairs):
        raise InputError("Write --pool as a new name and its values, as in I='Stage IA,Stage IB'.")
    pool: dict[str, list[str]] = {}
    for new, _, old in pairs:
        pool.setdefault(new, []).extend(old.split(","))
    with taking_turns(folder):
        result = cghseg.associate(cghseg.read_result(folder), pool=pool, **given)
        add_tables(result.findings, folder, ["associations"])
    for note in result.run["associations"]["notes"]:
        say(note)
    say(association_finding(result.associations))
    say(f"Wrote {folder / 'associations.tsv'}")
