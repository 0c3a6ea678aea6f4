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
from cghseg.core.progress import Progress, Tally
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import with_panels
from cghseg.data.names import slug
from cghseg.figures import cohorts, genomes, regions, style, theme
from cghseg.figures.chromosomes import chromosome, pages_of, statistic
from cghseg.figures.correction import gc_correction
from cghseg.figures.events import events
from cghseg.figures.formats import FORMATS
from cghseg.figures.groups import burden, differences
from cghseg.figures.ploidy import ploidy
from cghseg.figures.sets import related
from cghseg.figures.significance import significance
from cghseg.figures.survival import leading_events, survival

PAGE = ".page"  # No slug has a point in it.
MOST_SETS = 30  # Further ones can be drawn with `cghseg.plot.related`.
# PNG's usual level of 6 takes half as long again, and saves a fifth.
RASTER: Any = {"png": {"compress_level": 3}, "tiff": {"compression": "tiff_lzw"}}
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
    pages = chosen_figures(findings, [group], [chrom], [], []) if segmented.ratios else {}
    return figures | {name: draw for name, draw in pages.items() if PAGE not in name}


def finding_figures(findings: Findings, groups: list[str]) -> Figures:
    segmented, panels = findings.segmented, with_panels(groups)
    tables = findings["arms"], findings["recurrent"]
    figures: Figures = {
        "significance": partial(significance, segmented, tables, panels),
        "events": partial(events, findings, groups),
        "burden": partial(burden, segmented, findings["burden"], panels),
    }
    if "comparison" in findings.names and set(groups) & set(segmented.comparable):
        figures["differences"] = partial(differences, segmented, findings["comparison"], panels)
    if len(groups) == len(segmented.groups) > 1:
        tables = findings["cohort_arms"], findings["cohort_recurrent"]
        figures["significance_cohort"] = partial(significance, segmented, tables, whole=True)
    return figures | survival_figures(findings)


def survival_figures(findings: Findings) -> Figures:
    leading = leading_events(findings)
    return {f"survival_{slug(event)}": partial(survival, findings, event) for event in leading}


def chosen_figures(
    findings: Findings,
    groups: list[str],
    chroms: Sequence[str],
    samples: Sequence[str],
    loci: Sequence[str],
) -> Figures:
    segmented = findings.segmented
    figures: Figures = {}
    for sample in samples:
        name = slug(sample, segmented.samples)
        figures[f"sample_{name}"] = partial(genomes.sample, segmented, sample)
        if "ploidy" in findings.names:
            figures[f"ploidy_{name}"] = partial(ploidy, segmented, findings["ploidy"], sample)
    named = None if groups == list(segmented.groups) else groups
    for where in loci:
        name = slug(where.replace(":", "-"))
        figures[f"region_{name}"] = partial(regions.region, segmented, where, named)
    genome, curves = segmented.intervals.chroms, segmented.tables["statistics"]
    curved = set(zip(curves["group"], curves["chrom"]))
    for chrom in genome if list(chroms) == ["all"] else find_chromosomes(chroms, genome):
        for group in groups:
            name = f"{slug(group, segmented.groups)}_{slug(chrom, genome)}"
            for page in range(1, len(pages_of(segmented, group)) + 1):
                paged = f"{name}{PAGE}{page}" if page > 1 else name
                figures[f"chromosome_{paged}"] = partial(
                    chromosome, segmented, chrom, group, page=page
                )
            if (group, chrom) in curved:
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
                figure.savefig(path, format=kind, metadata=FORMATS[kind], dpi=dpi)
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)


def saving(
    figures: Figures,
    folder: Path,
    formats: Sequence[str],
    progress: Progress | None = None,
    processes: int = 0,
) -> AbstractContextManager[None]:
    """The figures are saved by the end of the block. Other processes may draw some meanwhile."""
    folder.mkdir(exist_ok=True)
    tasks = [partial(_save, draw, folder, name, formats) for name, draw in figures.items()]
    return shared_out(tasks, processes, Tally(progress, "Drawing", len(figures)).add)


def save(
    figures: Figures, folder: Path, formats: Sequence[str], progress: Progress | None = None
) -> None:
    with saving(figures, folder, formats, progress):
        pass
