"""Which figures a result folder gets, and their file names."""

import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from cghseg.analysis.findings import Findings
from cghseg.core.forks import shared_out
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import with_panels
from cghseg.data.names import slug
from cghseg.data.segmented import Segmented
from cghseg.figures import cohorts, genomes, regions, style, theme
from cghseg.figures.chromosomes import chromosome, pages_of, statistic
from cghseg.figures.clusters import clusters
from cghseg.figures.correction import gc_correction
from cghseg.figures.events import events
from cghseg.figures.groups import burden, differences
from cghseg.figures.ploidy import ploidy
from cghseg.figures.sets import related
from cghseg.figures.significance import significance
from cghseg.figures.survival import leading_events, survival
from cghseg.options.commands import PlotOptions

PAGE = ".page"  # No slug has a point in it.
MOST_SETS = 30  # Further ones can be drawn with `cghseg.plot.related`.
# PNG's usual level of 6 takes half as long again, and saves a fifth.
RASTER: Any = {"png": {"compress_level": 3}, "tiff": {"compression": "tiff_lzw"}}
# No date goes into a file, so the same result gives the same bytes.
NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
Figures = dict[str, Callable[[], Any]]


def segment_figures(findings: Findings, groups: list[str]) -> Figures:
    """Those that need no test: the overviews, and a page of each group's busiest chromosome."""
    segmented = findings.segmented
    figures: Figures = {
        "frequency": partial(cohorts.frequency, segmented, with_panels(groups)),
        "heatmap": partial(cohorts.heatmap, segmented, groups),
    }
    if len(segmented.samples) == 1:
        figures["profile"] = partial(genomes.sample, segmented, segmented.samples[0])
    if segmented.run.gc_source and segmented.ratios:
        figures["gc_correction"] = partial(gc_correction, segmented)
    for name in list(segmented.sets)[:MOST_SETS]:
        figures[f"joint_{slug(name, segmented.sets)}"] = partial(related, segmented, name)
    for group in groups:
        figures |= group_figures(findings, group)
    return figures


def group_figures(findings: Findings, group: str) -> Figures:
    """The paper's figures: the group's genomes, and then its busiest chromosome."""
    segmented = findings.segmented
    entries = [entry for entry in segmented.run.status if entry.group == group]
    chrom = max(entries, key=lambda entry: entry.n_breakpoints).chrom
    name = slug(group, segmented.groups)
    figures: Figures = {f"genome_{name}": partial(genomes.profiles, segmented, group)}
    pages = _chromosome_figures(segmented, chrom, group) if segmented.ratios else {}
    return figures | {name: draw for name, draw in pages.items() if PAGE not in name}


def finding_figures(findings: Findings, groups: list[str]) -> Figures:
    segmented, panels = findings.segmented, with_panels(groups)
    figures: Figures = {
        "significance": partial(significance, findings, panels),
        "events": partial(events, findings, groups),
        "burden": partial(burden, segmented, findings["burden"], panels),
    }
    if "comparison" in findings.names and set(groups) & set(segmented.comparable):
        figures["differences"] = partial(differences, segmented, findings["comparison"], panels)
    if len(groups) == len(segmented.groups) > 1:
        figures["significance_cohort"] = partial(significance, findings, None, whole=True)
    return figures | survival_figures(findings)


def survival_figures(findings: Findings) -> Figures:
    leading = leading_events(findings)
    return {f"survival_{slug(event)}": partial(survival, findings, event) for event in leading}


def asked_figures(findings: Findings, asked: PlotOptions) -> Figures:
    segmented, figures = findings.segmented, Figures()
    groups = style.some_groups(segmented, asked.group)
    for sample in asked.sample or []:
        name = slug(sample, segmented.samples)
        figures[f"sample_{name}"] = partial(genomes.sample, segmented, sample)
        if "ploidy" in findings.names:
            figures[f"ploidy_{name}"] = partial(ploidy, segmented, findings["ploidy"], sample)
    named = None if groups == list(segmented.groups) else groups
    for where in asked.region or []:
        name = slug(where.replace(":", "-"))
        figures[f"region_{name}"] = partial(regions.region, segmented, where, named)
    genome, chroms = segmented.intervals.chroms, asked.chrom or []
    for chrom in genome if chroms == ["all"] else find_chromosomes(chroms, genome):
        for group in groups:
            figures |= _chromosome_figures(segmented, chrom, group)
    if asked.gene:
        figures["oncoprint"] = partial(events, findings, groups, genes=asked.gene)
    if asked.label:
        draw = partial(significance, findings, asked.group, labels=asked.label)
        figures["significance_labelled"] = partial(draw, whole=not asked.group)
    if asked.cluster or asked.track:
        figures["clusters"] = partial(clusters, segmented, asked.track or [], groups)
    return figures


def _chromosome_figures(segmented: Segmented, chrom: str, group: str) -> Figures:
    name = f"{slug(group, segmented.groups)}_{slug(chrom, segmented.intervals.chroms)}"
    figures, curves = Figures(), segmented.tables["statistics"]
    for page in range(1, len(pages_of(segmented, group)) + 1):
        paged = f"{name}{PAGE}{page}" if page > 1 else name
        figures[f"chromosome_{paged}"] = partial(chromosome, segmented, chrom, group, page=page)
    if ((curves["group"] == group) & (curves["chrom"] == chrom)).any():
        figures[f"statistic_{name}"] = partial(statistic, segmented, chrom, group)
    return figures


@theme.styled
def _save(draw: Callable[[], Any], folder: Path, name: str, formats: Sequence[str]) -> None:
    dpi = style.look().dpi
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently|constrained_layout")
        axes = draw()
        figure = (axes[0] if isinstance(axes, list) else axes).figure
        # Pixels come first, since drawing them settles the layout at their resolution.
        for kind in sorted(formats, key=lambda kind: kind not in RASTER):
            path = folder / f"{name}.{kind}"
            if kind in RASTER:
                figure.set_dpi(dpi)
                (canvas := FigureCanvasAgg(figure)).draw()
                pixels = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
                pixels.save(path, dpi=(dpi, dpi), **RASTER[kind])
            else:
                figure.savefig(path, format=kind, metadata=NO_DATE[kind], dpi=dpi)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)


def saving(
    figures: Figures, folder: Path, formats: Sequence[str], helpers: int = 0
) -> AbstractContextManager[None]:
    """The figures are saved by the end of the block. Other processes may draw some meanwhile."""
    folder.mkdir(exist_ok=True)
    tasks = [partial(_save, draw, folder, name, formats) for name, draw in figures.items()]
    return shared_out(tasks, helpers, "Drawing")


def save(figures: Figures, folder: Path, formats: Sequence[str]) -> None:
    with saving(figures, folder, formats):
        pass
