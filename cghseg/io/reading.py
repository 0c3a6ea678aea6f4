"""From files to a cohort."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from cghseg.cohort import Cohort
from cghseg.errors import InputError, listing, warn
from cghseg.io.agilent import read_agilent
from cghseg.io.block import join
from cghseg.io.layouts import read_table
from cghseg.io.options import ReadOptions
from cghseg.io.roles import is_probe_header
from cghseg.io.sheet import Sheet
from cghseg.io.source import Input, open_table


def read_cohort(
    probes: Input | Sequence[Input],
    samples: Input | None = None,
    *,
    chrom_column: str | None = None,
    position_column: str | None = None,
    probe_column: str | None = None,
    sample_column: str | None = None,
    value_columns: Sequence[str] = (),
    ignore_columns: Sequence[str] = (),
    scale: str | None = None,
    position_unit: str | None = None,
    tumour_dye: str | None = None,
    encoding: str | None = None,
    worksheet: str | None = None,
) -> Cohort:
    """Read and validate probe data. The format is recognised by content.

    Args:
        probes: A path, an open file or a DataFrame; or a list of them, joined on their probes.
        samples: A sample sheet, with one row for each sample.
        chrom_column, position_column, probe_column: Their names, where they are unusual.
        sample_column: The column of sample names in a long table.
        value_columns: The columns that hold values. Others are then ignored.
        ignore_columns: Columns that are not samples.
        scale: "log2", "log10", "ratio" or "copy-number".
        position_unit: "bp", "kb" or "mb".
        tumour_dye: "red" or "green", for Agilent files.
        encoding: That of text which is neither UTF-8 nor UTF-16.
        worksheet: Which one of a workbook holds the probes.

    Raises:
        InputError: If the input is bad or ambiguous.
    """
    options = ReadOptions(
        *(chrom_column, position_column, probe_column, sample_column),
        *(value_columns, ignore_columns),
        *(scale, position_unit, tumour_dye, encoding, worksheet),
    )
    sheet = None if samples is None else Sheet.read(samples, options)
    blocks, sources, notes = [], [], []
    for given in probes if isinstance(probes, list | tuple) else [probes]:
        table, source = open_table(given, lambda names: is_probe_header(names, options), options)
        if table.header and table.header[0] == "FEATURES":
            reading = read_agilent(table, options)
        else:
            reading = read_table(table, options, sheet.listed() if sheet else ())
        blocks += reading.blocks
        notes += table.notes + reading.notes
        sources.append(
            replace(source, format=f"{reading.layout} ({table.format})", roles=reading.roles)
        )
    if not blocks:
        raise InputError("No probe file was given. Give at least one.")
    del table
    pa.default_memory_pool().release_unused()

    block, remarks = join(blocks)
    notes += remarks
    empty = [name for name, row in zip(block.samples, block.values) if np.isnan(row).all()]
    if len(empty) == len(block.samples):
        raise InputError(f"{block.file}: every value is missing. Check the step that wrote it.")
    if empty:
        notes.append(warn(f"No value at all for {listing(empty)}, so no segments either."))
    frame = pd.DataFrame({"sample": block.samples})
    if sheet:
        frame, source, remarks = sheet.match(block.samples)
        sources.append(source)
        notes += remarks
    return Cohort(block.frame(), block.values.T, frame, tuple(dict.fromkeys(notes)), tuple(sources))
