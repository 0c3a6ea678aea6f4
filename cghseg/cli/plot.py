from typing import Any

import cghseg
from cghseg.cli.options import Folder
from cghseg.cli.terminal import say
from cghseg.core.context import setting
from cghseg.options import Inputs, Output
from cghseg.options.commands import PlotOptions


def plot(folder: Folder, **given: Any) -> None:
    """Draw figures of a result, into its figures folder.

    If no particular figure is asked for, draw the standard figures and the report.
    """
    from cghseg.figures import style
    from cghseg.figures.clusters import cluster_order
    from cghseg.figures.files import asked_figures, save
    from cghseg.read.annotation import Annotation
    from cghseg.report.page import figures_and_report
    from cghseg.write.folder import RESULT, publish
    from cghseg.write.guide import write_guide
    from cghseg.write.staging import taking_turns
    from cghseg.write.tsv import write_tsv

    asked, formats = PlotOptions.among(given), Output.among(given).figure_formats
    with setting(style.LOOK, asked), taking_turns(folder):
        findings = cghseg.read_result(folder).findings
        if Inputs.chosen(given):
            last = findings.segmented.last_positions
            annotation = Annotation.of(findings.segmented).under(last, Inputs.among(given))
            findings = findings.annotated(annotation.tables, annotation.build)
        with publish(folder, RESULT, force=True, add=True) as new:
            if figures := asked_figures(findings, asked):
                save(figures, new / "figures", formats)
            else:
                with figures_and_report(findings, new, formats, asked.group):
                    pass
            if "clusters" in figures:
                write_tsv(new / "clusters.tsv", cluster_order(findings.segmented, asked.group))
            written = sorted(path.relative_to(new) for path in new.rglob("*.*"))
            write_guide(findings, new, folder, add=True)
    for path in written:
        say(f"Wrote {folder / path}")
