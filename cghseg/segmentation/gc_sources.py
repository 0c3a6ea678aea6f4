"""Where a run takes the GC content and the mappability of its probes from."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cghseg.data.gc_content import GcTable, bins_of, built_in_gc
from cghseg.data.ratios import Ratios, Source
from cghseg.errors import InputError
from cghseg.read.gc_table import read_gc_table
from cghseg.segmentation.methods import method_of
from cghseg.segmentation.request import Request

INPUT = "the input"


@dataclass(frozen=True)
class GcSources:
    """Each table is the best that has that measure: the user's, the input's or the build's."""

    gc: GcTable | None
    flanking_gc: GcTable | None  # The build's is better than the input's between the probes.
    mappability: GcTable | None
    cytobands: pd.DataFrame | None
    uses_gc: bool  # If not, the GC content serves only to find the gaps of the genome.
    files: tuple[Source, ...]

    @classmethod
    def of(cls, ratios: Ratios, request: Request) -> "GcSources":
        settings, inputs, annotation = request.settings, request.inputs, request.annotation
        given, files = None, list[Source]()
        if inputs.gc is not None:
            if settings.no_gc:
                raise InputError("--gc asks for the correction, and --no-gc for none. Drop one.")
            given, source = read_gc_table(inputs.gc)
            _check_cover(given, ratios)
            files.append(source)
        uses_gc = bool(given) or not (settings.no_gc or method_of(settings).is_as_published)
        columns = None if ratios.bins is None else GcTable.of(INPUT, ratios.bins)
        built_in = built_in_gc(annotation.build) if uses_gc or ratios.counts is not None else None
        gc = _first_with("gc", given, columns, built_in)
        flanking_gc = _first_with("gc", given, built_in, columns)
        sources = cls(gc, flanking_gc, None, None, uses_gc and gc is not None, tuple(files))
        if ratios.counts is None:
            return sources
        bands = annotation.tables.get("cytobands")
        mappability = _first_with("mappability", given, columns, built_in)
        return replace(sources, mappability=mappability, cytobands=bands)

    @property
    def resolution(self) -> int:
        """Finer bins have biases that the tables cannot show, which would be called as losses."""
        tables = self.gc if self.uses_gc else None, self.mappability
        return max((table.resolution for table in tables if table), default=1)

    @property
    def identity(self) -> str:
        """It is empty if nothing here would change the values."""
        tables = [self.gc, self.flanking_gc] if self.uses_gc else []
        names = [table.name for table in [*tables, self.mappability] if table]
        names += [str(file.sha256) for file in self.files]
        return ", ".join(names if self.cytobands is None else [*names, "centromeres"])


def _check_cover(table: GcTable, ratios: Ratios) -> None:
    if (share := np.isfinite(table.means("gc", bins_of(ratios), flanks=(1,))).mean()) < 0.5:
        raise InputError(
            f"{table.name}: it has the GC content of only {share:.0%} of the probes. Give --gc a "
            "table that covers them, on their own genome build."
        )


def _first_with(column: str, *tables: GcTable | None) -> GcTable | None:
    return next((table for table in tables if table and table.has(column)), None)
