"""From files to ratios."""

import re
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from cghseg.core.context import setting
from cghseg.core.progress import LISTENER, Tally
from cghseg.data.counts import of_counts
from cghseg.data.gc_content import as_bins
from cghseg.data.groups import chosen_samples
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios, Source
from cghseg.errors import InputError, listing, warn
from cghseg.options import ReadOptions
from cghseg.parameters.alleles import AlleleParameters
from cghseg.read.alleles import with_alleles
from cghseg.read.annotation_checks import check_builds
from cghseg.read.barcodes import normal_tissue_warnings
from cghseg.read.columns.callers import find_caller, is_multipcf
from cghseg.read.columns.manifest import Manifest, is_manifest_header
from cghseg.read.columns.not_ratios import segment_file
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.columns.roles import is_probe_header
from cghseg.read.columns.scales import check_scale
from cghseg.read.containers.source import Input, open_table
from cghseg.read.containers.table import Table
from cghseg.read.counts import matched_counts, normals_named, split_normals, stacked
from cghseg.read.empty_bins import resolve_empty_bins
from cghseg.read.formats import HEADER_TESTS, read_table, vcf
from cghseg.read.frequencies import Frequencies, frequency_columns, read_frequencies
from cghseg.read.joining import join
from cghseg.read.sheet import Sheet, with_traits

ALLELES = AlleleParameters()


def read_ratios(
    files: Sequence[Input], samples: Input | None, options: ReadOptions, exclude: Sequence[str] = ()
) -> Ratios:
    if not files:
        raise InputError("No probe file was given. Give at least one.")
    sheet = None if samples is None else Sheet.read(samples, options)
    manifest, extras = None, []
    if options.positions is not None:
        is_header = partial(is_manifest_header, options=options)
        plain = ReadOptions(encoding=options.encoding)
        table, source = open_table(options.positions, is_header, plain, ragged=True)
        manifest = Manifest.of(table, options)
        extras.append(replace(source, format=f"positions ({table.format})"))
    request = Request(options, sheet.listed() if sheet else (), manifest)
    blocks, sources, notes, traits = [], [], [], dict[str, dict[str, str]]()
    unused, reaches, frequencies = [], [], list[Frequencies]()
    tally = Tally("Reading", len(files))
    for given in files:
        # One file is counted by its columns, and many by their number.
        with setting(LISTENER, None) if len(files) > 1 else nullcontext():
            table, source = _open(given, options)
            reading, source = _read_ratios(table, source, request)
            if options.alleles:
                frequencies.append(_beside_ratios(table, reading, request))
        tally.add()
        blocks += reading.blocks
        notes += reading.notes
        traits |= reading.traits
        sources.append(source)
        unused.append(reading.unused)
        reaches.append(reading.blocks[0].last_positions())
    others = [*extras, sheet.source] if sheet else extras
    check_options(options, set.intersection(*unused), sources, others)
    germlines = list[Frequencies]()
    for files, kind, kept in (
        (options.baf, "allele", frequencies),
        (options.germline_baf, "germline", germlines),
    ):
        for given in files:
            table, source = _open(given, ReadOptions(encoding=options.encoding))
            kept.append(read := read_frequencies(table, request, ALLELES, kind == "germline"))
            described = f"{kind} frequencies: {read.layout} ({table.format})"
            last = read.blocks[0].last_positions()
            sources.append(replace(source, format=described, build=read.build, last_markers=last))
            reaches.append(last)
            notes += table.notes
    sources += extras
    notes += check_builds(sources, reaches)
    del table  # Its cells take more memory than their numbers.
    pa.default_memory_pool().release_unused()
    are_counts, normals = options.scale == "counts", None
    block, remarks = join(stacked(blocks) if are_counts else blocks)
    if exclude:
        block = block.of_samples(chosen_samples(block.samples, None, exclude))
        notes.append(f"Left out {listing(exclude, 20)}, as asked.")
    if options.matched_normal:
        block, normals = split_normals(block, sheet, options.matched_normal)
        exclude = [*exclude, *normals.samples]
    notes += remarks + resolve_empty_bins(block)
    bins = None if block.bins is None else as_bins(block.bin_frame())
    if are_counts:
        block.values[~(block.values > 0).any(axis=1)] = np.nan  # A sample with no reads has failed.
    empty = [name for name, row in zip(block.samples, block.values) if np.isnan(row).all()]
    if len(empty) == len(block.samples):
        raise InputError(f"{block.file}: every value is missing. Check the step that wrote it.")
    if empty:
        notes.append(warn(f"No value at all for {listing(empty)}, so no segments either."))
    frame = pd.DataFrame({"sample": block.samples})
    notes += normal_tissue_warnings(block.samples)
    if sheet:
        frame, source, remarks = sheet.match(block.samples, excluded=exclude)
        sources.append(source)
        notes += remarks
    frame = with_traits(frame, [traits.get(name, {}) for name in block.samples])
    normal_counts, named = None, {}
    if normals and options.matched_normal:
        named = dict(zip(block.samples, normals_named(frame, options.matched_normal)))
        if are_counts and (normals.samples or not frequencies):
            normal_counts, remarks = matched_counts(normals, frame, options.matched_normal)
            notes += remarks
            # A normal's counts are of use even if it has no frequencies.
            blocks = [block for file in frequencies + germlines for block in file.blocks]
            known = {name for block in blocks for name in block.samples}
            named = {sample: name for sample, name in named.items() if name in known}
    probes, said = Probes(block.frame()), tuple(dict.fromkeys(notes))
    ratios = Ratios(probes, block.values, frame, said, tuple(sources), block.weights, bins=bins)
    if are_counts:
        ratios = of_counts(ratios, block.values, normal_counts)
    return with_alleles(ratios, frequencies, germlines, named) if frequencies else ratios


def check_options(
    options: ReadOptions, unused: set[str], files: list[Source], others: list[Source]
) -> None:
    """An option that no file can honour is an error, lest a user think that it was."""
    if not any("workbook" in source.format.lower() or "xlsx" in source.format for source in files):
        unused = unused | {"worksheet"}
    if not any(re.search("text|SOFT", source.format) for source in (*files, *others)):
        unused = unused | {"encoding"}
    for name in sorted(unused):
        if getattr(options, name):
            flag, cure = f"--{name.removesuffix('s').replace('_', '-')}", "Drop that option"
            if name == "tumour_dye":
                cure = "If its ratios are reference over tumour, give --reverse"
            file = files[0]
            raise InputError(f"{file.name}: {flag} has no meaning for {file.format}. {cure}.")


def _open(given: Input, options: ReadOptions) -> tuple[Table, Source]:
    def is_header(names: list[str]) -> bool:
        return is_probe_header(names, options) or any(test(names) for test in HEADER_TESTS)

    return open_table(given, is_header, options)


def _beside_ratios(table: Table, reading: Reading, request: Request) -> Frequencies:
    if not frequency_columns(table) and not vcf.recognises(table):
        raise table.error(
            "no column is named as B-allele frequencies are, such as BAF. Drop "
            "--alleles, or give the frequencies' own file with --baf."
        )
    frequencies = read_frequencies(table, request, ALLELES)
    if [len(block.samples) for block in (*frequencies.blocks, *reading.blocks)] == [1, 1]:
        frequencies.blocks[0].samples = reading.blocks[0].samples
    return frequencies


def _read_ratios(table: Table, source: Source, request: Request) -> tuple[Reading, Source]:
    caller = find_caller(table)
    is_of_segments = caller and (caller.scale != "log2" or table.has("bins"))
    if is_multipcf(table) or (is_of_segments and not request.options.value_columns):
        raise segment_file(table)
    reading = read_table(table, request)
    for block in reading.blocks:
        check_scale(table.name, block, reading.scale, request.options.scale)
    reading.notes[:0] = table.notes
    build = f" on {reading.build}" if reading.build else ""
    described = f"{reading.layout}{build} ({table.format})"
    return reading, replace(source, format=described, roles=reading.roles, build=reading.build)
