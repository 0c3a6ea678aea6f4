from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from cghseg.cli.options import Folder
from cghseg.cli.terminal import say
from cghseg.errors import warn

ELSEWHERE = "Write there, and not in the result."
Elsewhere = Annotated[Path | None, Option("-o", "--out", metavar="DIR", help=ELSEWHERE)]


def compare(folder: Folder, out: Elsewhere = None, force: bool = False, **asked: Any) -> None:
    """Test a result's groups against each other, and write comparison.tsv.

    With three groups or more, comparison_pairs.tsv tests each pair too.
    """
    from cghseg import read_result, stages
    from cghseg.data.ratios import paths_of
    from cghseg.data.run_record import ComparisonOptions
    from cghseg.report.sentences import comparison_finding
    from cghseg.write.folder import publish
    from cghseg.write.results import add_tables, write_table
    from cghseg.write.run_json import given_fields
    from cghseg.write.staging import taking_turns

    with taking_turns(folder):
        result = read_result(folder)
        segmented, stored = result.segmented, result.findings.stored
        tables = {"comparison": (table := stages.compare(result, **asked))}
        if len(segmented.comparable) > 2:
            tables["comparison_pairs"] = stages.compare(result, **asked, pairs=True)
        if out is not None and out.resolve() != folder.resolve():
            with publish(out, "comparison", force, paths_of(segmented.sources)) as new:
                for name, comparison in tables.items():
                    write_table(new, name, comparison)
        else:
            before = given_fields(segmented.run.comparison)
            if "comparison" in stored and before != asked:
                how = "; ".join(f"{name}: {value}" for name, value in before.items())
                warn(
                    "This replaces a comparison that was made with other options "
                    f"({how or 'those of the run'}). To keep both, write to another folder with -o."
                )
            run = replace(segmented.run, comparison=ComparisonOptions(**asked))
            changed = replace(result.findings, segmented=replace(segmented, run=run))
            add_tables(replace(changed, stored={**stored, **tables}), folder, list(tables))
    say(comparison_finding(table, list(segmented.groups)))
    say(f"Wrote {(out or folder) / 'comparison.tsv'}")
