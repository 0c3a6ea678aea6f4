"""Illumina's FinalReport: a row for each sample and probe. Positions are often in another file."""

from dataclasses import replace

import pyarrow.compute as pc

from cghseg.data.names import squash
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.containers.table import Table


def is_header(names: list[str]) -> bool:
    return len(names) > 1 and "snpname" in map(squash, names[:4])


def recognises(table: Table) -> bool:
    is_report = any(line.startswith("[Data]") for line in table.preamble)
    return table.has("snpname") and (is_report or table.has("logrratio"))


def read(table: Table, request: Request) -> Reading:
    options, names = request.options, table.matching("snpname")[0]
    if not table.has("logrratio") and not options.value_columns:
        cure = "Export the report with its Log R Ratio column"
        raise refusal(table, "genotypes or intensities", cure)
    sample = next(iter(table.matching("sampleid") + table.matching("samplename")), None)
    probes = table.text(table.index(names))
    if not sample and 2 * pc.count_distinct(probes).as_py() <= table.rows > 0:
        raise table.error(
            "its probes come twice or more, so it holds several samples, but no column names them. "
            "Export the report with its Sample ID column."
        )
    options = options.or_else(probe_column=names, sample_column=sample)
    layout = Layout("Illumina FinalReport", values=table.matching("logrratio"), scale="log2")
    return read_columns(table, replace(request, options=options), layout)
