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
    from cghseg.report.findings import comparison_finding
    from cghseg.write.folder import RESULT, SEAL, publish
    from cghseg.write.records import write_json
    from cghseg.write.results import write_table

    study = read_result(folder).study
    table = study.compare(group, patient=patient, sex_chromosomes=sex_chromosomes or None)
    study.tables["comparison"] = table
    asked = {"groups": group, "patient": patient, "sex_chromosomes": sex_chromosomes}
    study.run.pop("comparison", None)
    if any(asked.values()):
        study.run["comparison"] = {name: value for name, value in asked.items() if value}
    with publish(folder, RESULT, force=True, add=True) as new:
        write_table(new, "comparison", table)
        write_json(new / SEAL, study.run)
        if (folder / "report.html").exists():
            from cghseg.report.page import write_figures_and_report

            write_figures_and_report(study, new, [])
    say(comparison_finding(table, list(study.groups)))
    say(f"Wrote {folder / 'comparison.tsv'}")
