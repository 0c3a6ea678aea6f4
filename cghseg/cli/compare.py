from cghseg.cli import options as shared
from cghseg.cli.terminal import say


def compare(
    folder: shared.Folder,
    group: shared.Groups = None,
    patient: shared.Patient = None,
    sex_chromosomes: shared.SexChromosomes = False,
) -> None:
    """Test a result's groups against each other, and write comparison.tsv."""
    from cghseg import read_result
    from cghseg.analysis import comparison
    from cghseg.io.folder import RESULT, SEAL, publish
    from cghseg.io.results import write_json, write_table
    from cghseg.plot.findings import comparison_finding
    from cghseg.plot.report import PICTURES, write_report

    result = read_result(folder)
    table = comparison.compare(
        result, group, patient=patient, sex_chromosomes=sex_chromosomes or None
    )
    result._tables["comparison"] = table
    asked = {"groups": group, "patient": patient, "sex_chromosomes": sex_chromosomes}
    result.run.pop("comparison", None)
    if any(asked.values()):
        result.run["comparison"] = {name: value for name, value in asked.items() if value}
    with publish(folder, RESULT, force=True, add=True) as new:
        write_table(new, "comparison", table)
        write_json(new / SEAL, result.run)
        if all((folder / "figures" / f"{name}.png").exists() for name in PICTURES):
            write_report(result, list(result.groups), folder / "figures", new / "report.html")
    say(comparison_finding(table, list(result.groups)))
    say(f"Wrote {folder / 'comparison.tsv'}")
