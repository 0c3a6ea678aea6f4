"""From files to ratios."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios, Source
from cghseg.errors import InputError, listing, warn
from cghseg.read import progress
from cghseg.read.columns.format import Reading, Request
from cghseg.read.columns.manifest import Manifest, is_manifest_header
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.containers.source import Input, open_table
from cghseg.read.formats import FORMATS
from cghseg.read.joining import join
from cghseg.read.options import ReadOptions
from cghseg.read.sheet import Sheet, with_traits
from cghseg.read.silence import settle_silence


def read_ratios(
    files: Sequence[Input], samples: Input | None, positions: Input | None, options: ReadOptions
) -> Ratios:
    if not files:
        raise InputError("No probe file was given. Give at least one.")
    sheet = None if samples is None else Sheet.read(samples, options)
    manifest, extras = None, []
    if positions is not None:
        plain = ReadOptions(encoding=options.encoding)
        table, source = open_table(positions, is_manifest_header, plain, ragged=True)
        manifest, extras = (
            Manifest.of(table),
            [replace(source, format=f"positions ({table.format})")],
        )
    request = Request(options, sheet.listed() if sheet else (), manifest)
    blocks, sources, notes, traits = [], [], [], dict[str, dict[str, str]]()
    tally = progress.reading(len(files))
    for given in files:
        # One file is counted by its columns, and many by their number.
        with progress.reporting_to(None) if len(files) > 1 else nullcontext():
            reading, source = _read_file(given, request)
        tally.add()
        blocks += reading.blocks
        notes += reading.notes
        traits |= reading.traits
        sources.append(source)
    sources += extras
    _check_builds(sources)
    pa.default_memory_pool().release_unused()

    block, remarks = join(blocks)
    notes += remarks + settle_silence(block)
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
    frame = with_traits(frame, [traits.get(name, {}) for name in block.samples])
    probes = Probes(block.frame())
    return Ratios(probes, block.values, frame, tuple(dict.fromkeys(notes)), tuple(sources))


def _check_builds(sources: list[Source]) -> None:
    stated = {source.build: source.name for source in sources if source.build}
    if len(stated) > 1:
        which = " and ".join(f"{name} is on {build}" for build, name in stated.items())
        raise InputError(f"{which}. Samples must share a genome build; run them apart.")


def _read_file(given: Input, request: Request) -> tuple[Reading, Source]:
    def is_header(names: list[str]) -> bool:
        own_tests = (format.is_header for format in FORMATS if format.is_header)
        return is_probe_header(names, request.options) or any(test(names) for test in own_tests)

    table, source = open_table(given, is_header, request.options)
    format = next(format for format in FORMATS if format.recognises(table))
    reading = format.read(table, request)
    reading.notes[:0] = table.notes
    build = f" on {reading.build}" if reading.build else ""
    described = f"{reading.layout}{build} ({table.format})"
    return reading, replace(source, format=described, roles=reading.roles, build=reading.build)
