from pathlib import Path
from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.terminal import say, working


def plot(
    folder: shared.Folder,
    group: Annotated[
        list[str] | None,
        Option(metavar="NAME", help="Show this group. Repeat it to set the order."),
    ] = None,
    chrom: Annotated[
        list[str] | None, Option(metavar="NAME", help="Draw this chromosome, or all. Repeatable.")
    ] = None,
    sample: Annotated[
        list[str] | None, Option(metavar="NAME", help="Draw this sample. Repeatable.")
    ] = None,
    region: Annotated[
        list[str] | None, Option(metavar="WHERE", help="Draw, say, chr9:15-30Mb. Repeatable.")
    ] = None,
    genome: shared.Genome = None,
    cytobands: Annotated[
        Path | None, Option(metavar="FILE", help="Bands, if the run had none.")
    ] = None,
    genes: Annotated[
        Path | None, Option(metavar="FILE", help="Genes, if the run had none.")
    ] = None,
    formats: shared.Formats = None,
) -> None:
    """Draw figures of a result, into its figures folder.

    With no chromosome, sample or region, draw the standard figures and the report.
    """
    from cghseg import read_result
    from cghseg.figures.files import chosen_figures, save
    from cghseg.figures.style import some_groups
    from cghseg.read.annotation import read_annotation
    from cghseg.report.page import write_figures_and_report
    from cghseg.write.folder import RESULT, publish

    kinds, study = shared.figure_formats(False, formats), read_result(folder).study
    last, stated = (
        dict.fromkeys(study.genome, 0) | study.probes.last_positions,
        study.run.get("genome_build"),
    )
    annotation = read_annotation(last, stated, genome, cytobands=cytobands, genes=genes)
    study = study.annotated(annotation.tables, annotation.build)
    figures = chosen_figures(
        study, some_groups(study, group), chrom or [], sample or [], region or []
    )
    with working() as progress, publish(folder, RESULT, force=True, add=True) as new:
        if figures:
            save(figures, new / "figures", kinds, progress)
        else:
            write_figures_and_report(study, new, kinds, group, progress)
        written = sorted(path.relative_to(new) for path in new.rglob("*.*"))
    for path in written:
        say(f"Wrote {folder / path}")
