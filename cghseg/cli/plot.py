from functools import partial
from typing import Any

from cghseg.cli.options import Folder
from cghseg.cli.terminal import say, working
from cghseg.options import Inputs, Output
from cghseg.options.commands import PlotOptions

INCH = 25.4  # mm


def plot(folder: Folder, **given: Any) -> None:
    """Draw figures of a result, into its figures folder.

    If no particular figure is asked for, draw the standard figures and the report.
    """
    from cghseg.write.staging import taking_turns

    with taking_turns(folder):
        _draw(folder, given)


def _draw(folder: Folder, given: dict[str, Any]) -> None:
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

    asked, inputs = PlotOptions.among(given), Inputs.among(given)
    width, height = (size and size / INCH for size in (asked.width, asked.height))
    shown = tuple(asked.show) if asked.show else None
    look = style.Look(width, height, asked.dpi, asked.limits, samples=shown, order=asked.order)
    kinds, findings = figure_formats(Output.among(given)), read_result(folder).findings
    if Inputs.chosen(given):
        stored, last = Annotation.of(findings.segmented), findings.segmented.last_positions
        annotation = stored.under(read_annotation(last, stored.build, inputs), inputs.genome)
        findings = findings.annotated(annotation.tables, annotation.build)
    segmented, group = findings.segmented, asked.group
    with (
        style.using(look),
        forks_allowed(),
        working() as progress,
        publish(folder, RESULT, force=True, add=True) as new,
    ):
        groups = style.some_groups(segmented, group)
        chosen = asked.chrom or [], asked.sample or [], asked.region or []
        figures = chosen_figures(findings, groups, *chosen)
        if asked.gene:
            figures["oncoprint"] = partial(events, findings, groups, genes=asked.gene)
        if asked.label:
            prefix = "" if group else "cohort_"
            tables = findings[f"{prefix}arms"], findings[f"{prefix}recurrent"]
            figures["significance_labelled"] = partial(
                significance, segmented, tables, group, whole=not group, labels=asked.label
            )
        if asked.cluster or asked.track:
            figures["clusters"] = partial(clusters, segmented, asked.track or [], groups)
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
