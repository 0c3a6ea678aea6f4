from functools import partial
from typing import Annotated

from typer import Option

from cghseg.cli import options as shared
from cghseg.cli.options import Given, with_options
from cghseg.cli.terminal import say, working
from cghseg.options import Inputs, Output

INCH = 25.4  # mm


@with_options(inputs=Inputs, output=Output)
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
        list[str] | None,
        Option(metavar="WHERE", help="Draw, say, chr9:15-30Mb, 11q13 or CDKN2A. Repeatable."),
    ] = None,
    gene: Annotated[
        list[str] | None,
        Option(metavar="SYMBOL", help="Draw an oncoprint with a row for this gene. Repeatable."),
    ] = None,
    label: Annotated[
        list[str] | None,
        Option(
            metavar="WHERE",
            help="Draw the significance plot with this gene, band or arm named. Repeatable.",
        ),
    ] = None,
    cluster: Annotated[
        bool, Option("--cluster", help="Draw a clustered heatmap, and write its order.")
    ] = False,
    track: Annotated[
        list[str] | None,
        Option(metavar="COLUMN", help="A column of the sheet, beside that heatmap. Repeatable."),
    ] = None,
    show: Annotated[
        list[str] | None,
        Option(metavar="SAMPLE", help="Give a row or a line only to this sample. Repeatable."),
    ] = None,
    width: Annotated[
        float | None,
        Option(metavar="MM", help="The width: 183 by default, or 85 for one column of a journal."),
    ] = None,
    height: Annotated[
        float | None, Option(metavar="MM", help="The height. By default, it suits the figure.")
    ] = None,
    dpi: Annotated[int, Option(metavar="N", help="Dots to the inch.")] = 300,
    limits: Annotated[
        tuple[float, float] | None,
        Option(
            metavar="LOW HIGH",
            help="The range of log2 ratios to show. Values beyond it are marked.",
        ),
    ] = None,
    *,
    inputs: Given,
    output: Given,
) -> None:
    """Draw figures of a result, into its figures folder.

    If no particular figure is asked for, draw the standard figures and the report.
    """
    from cghseg import read_result
    from cghseg.core.forks import forks_allowed
    from cghseg.figures import style
    from cghseg.figures.clusters import cluster_order, clusters
    from cghseg.figures.events import events
    from cghseg.figures.files import chosen_figures, save
    from cghseg.figures.formats import figure_formats
    from cghseg.figures.significance import significance
    from cghseg.read.annotation import Annotation, read_annotation
    from cghseg.report.page import figures_and_report
    from cghseg.write.folder import RESULT, publish
    from cghseg.write.guide import write_guide
    from cghseg.write.tsv import write_tsv

    look = style.Look(
        width=width and width / INCH,
        height=height and height / INCH,
        dpi=dpi,
        limits=limits,
        samples=tuple(show) if show else None,
    )
    kinds, findings = figure_formats(Output(**output)), read_result(folder).findings
    if inputs:
        stored, last = Annotation.of(findings.segmented), findings.segmented.last_positions
        given = read_annotation(last, stored.build, Inputs(**inputs))
        findings = findings.annotated(stored.under(given, inputs.get("genome")).tables, given.build)
    segmented = findings.segmented
    with (
        style.using(look),
        forks_allowed(),
        working() as progress,
        publish(folder, RESULT, force=True, add=True) as new,
    ):
        groups = style.some_groups(segmented, group)
        figures = chosen_figures(findings, groups, chrom or [], sample or [], region or [])
        if gene:
            figures["oncoprint"] = partial(events, findings, groups, genes=gene)
        if label:
            tables = [
                findings[name if group else f"cohort_{name}"] for name in ("arms", "recurrent")
            ]
            figures["significance_labelled"] = partial(
                significance, segmented, tables, group, whole=not group, labels=label
            )
        if cluster or track:
            figures["clusters"] = partial(clusters, segmented, track or [], groups)
            write_tsv(new / "clusters.tsv", cluster_order(segmented, groups))
        if figures:
            save(figures, new / "figures", kinds, progress)
        else:
            with figures_and_report(findings, new, kinds, group, progress):
                pass
        written = sorted(path.relative_to(new) for path in new.rglob("*.*"))
        write_guide(findings, new, folder, add=True)
    for path in written:
        say(f"Wrote {folder / path}")
