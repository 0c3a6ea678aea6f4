"""Which figures a result folder gets, and their file names."""

import io
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from cghseg.analysis.findings import Findings
from cghseg.core.arrays import Map
from cghseg.core.progress import Progress, Tally
from cghseg.data.genome import find_chromosomes
from cghseg.data.groups import UNASSIGNED
from cghseg.data.names import slug
from cghseg.figures import chromosomes, cohorts, genomes, regions, style
from cghseg.figures.events import events
from cghseg.figures.formats import FORMATS
from cghseg.figures.groups import burden, differences
from cghseg.figures.ploidy import ploidy
from cghseg.figures.sets import related
from cghseg.figures.significance import significance
from cghseg.figures.survival import leading_events, survival

PAGE = ".page"  # No slug has a point in it.
MOST_SETS = 30  # Further ones can be drawn with `cghseg.plot.related`.
COMPRESSION = 3  # of PNG; the usual 6 takes half as long again, and saves a fifth
Figures = dict[str, Callable[[], Any]]


def standard_figures(findings: Findings, groups: list[str]) -> Figures:
    """The overviews, and for each group the first page of its busiest chromosome."""
    segmented = findings.segmented
    panels = [group for group in groups if group != UNASSIGNED] or groups
    tables = findings["arms"], findings["recurrent"]
    figures: Figures = {
        "frequency": partial(cohorts.frequency, segmented, panels),
        "heatmap": partial(cohorts.heatmap, segmented, groups),
        "significance": partial(significance, segmented, tables, panels),
        "events": partial(events, findings, groups),
        "burden": partial(burden, segmented, findings["burden"], panels),
    }
    if len(segmented.samples) == 1:
        figures["profile"] = partial(genomes.sample, segmented, segmented.samples[0])
    if len(groups) == len(segmented.groups) > 1:
        tables = findings["cohort_arms"], findings["cohort_recurrent"]
        figures["significance_cohort"] = partial(significance, segmented, tables, whole=True)
    if "comparison" in findings.names and set(groups) & set(segmented.comparable):
        figures["differences"] = partial(differences, segmented, findings["comparison"], panels)
    figures |= survival_figures(findings)
    for name in list(segmented.sets)[:MOST_SETS]:
        figures[f"joint_{slug(name, segmented.sets)}"] = partial(related, segmented, name)
    for group in groups:
        entries = [entry for entry in segmented.run["status"] if entry["group"] == group]
        chrom = max(entries, key=lambda entry: entry["n_breakpoints"])["chrom"]
        figures[f"genome_{slug(group, segmented.groups)}"] = partial(
            genomes.profiles, segmented, group
        )
        if segmented.ratios:
            own = chosen_figures(findings, [group], [chrom], [], [])
            figures |= {name: draw for name, draw in own.items() if PAGE not in name}
    return figures


def survival_figures(findings: Findings) -> Figures:
    return {
        f"survival_{slug(event)}": partial(survival, findings, event)
        for event in leading_events(findings)
    }


def chosen_figures(
    findings: Findings,
    groups: list[str],
    chroms: Sequence[str],
    samples: Sequence[str],
    loci: Sequence[str],
) -> Figures:
    segmented = findings.segmented
    figures: Figures = {
        f"sample_{slug(name, segmented.samples)}": partial(genomes.sample, segmented, name)
        for name in samples
    }
    for name in samples if "ploidy" in findings.names else []:
        figures[f"ploidy_{slug(name, segmented.samples)}"] = partial(
            ploidy, segmented, findings["ploidy"], name
        )
    named = None if groups == list(segmented.groups) else groups
    for where in loci:
        figures[f"region_{slug(where.replace(':', '-'))}"] = partial(
            regions.region, segmented, where, named
        )
    genome, curves = segmented.intervals.chroms, segmented.tables["statistics"]
    curved = set(zip(curves["group"], curves["chrom"]))
    for chrom in genome if list(chroms) == ["all"] else find_chromosomes(chroms, genome):
        for group in groups:
            name = f"{slug(group, segmented.groups)}_{slug(chrom, genome)}"
            for page in range(1, len(chromosomes.pages_of(segmented, group)) + 1):
                draw = partial(chromosomes.chromosome, segmented, chrom, group, page=page)
                figures[f"chromosome_{name}{PAGE}{page}" if page > 1 else f"chromosome_{name}"] = (
                    draw
                )
            if (group, chrom) in curved:
                figures[f"statistic_{name}"] = partial(
                    chromosomes.statistic, segmented, chrom, group
                )
    return figures


@style.styled
def _render(draw: Callable[[], Any], formats: Sequence[str]) -> dict[str, bytes | Image.Image]:
    """The bytes of a figure in each format; for PNG, its pixels."""
    files: dict[str, bytes | Image.Image] = {}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently|constrained_layout")
        axes = draw()
        figure = (axes[0] if isinstance(axes, list) else axes).figure
        for kind in formats:
            if kind == "png":
                figure.set_dpi(style.look().dpi)
                (canvas := FigureCanvasAgg(figure)).draw()
                files[kind] = Image.fromarray(np.asarray(canvas.buffer_rgba()))
            else:
                figure.savefig(
                    buffer := io.BytesIO(),
                    format=kind,
                    metadata=FORMATS[kind],
                    dpi=style.look().dpi,
                )
                files[kind] = buffer.getvalue()
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close(figure)
    return files


def save(
    figures: Figures,
    folder: Path,
    formats: Sequence[str],
    progress: Progress | None = None,
    each: Map = map,
) -> None:
    """Figures are drawn one by one. Other threads may compress and write them meanwhile."""
    folder.mkdir(exist_ok=True)
    tally, dpi = Tally(progress, "Drawing", len(figures)), style.look().dpi

    def write(name: str, files: dict[str, bytes | Image.Image]) -> None:
        for kind, content in files.items():
            if isinstance(content, bytes):
                (folder / f"{name}.{kind}").write_bytes(content)
            else:
                pixels = content.convert("RGB")
                pixels.save(folder / f"{name}.png", dpi=(dpi, dpi), compress_level=COMPRESSION)
        tally.add()

    # PNG comes first, since drawing it settles the layout at its own resolution.
    kinds = sorted(formats, key=lambda kind: kind != "png")
    # Chromosomes take longest to compress, so they are drawn first and nobody waits for them.
    names = sorted(figures, key=lambda name: not name.startswith("chromosome_"))
    list(each(write, names, (_render(figures[name], kinds) for name in names)))
