"""VCF: each sample's reads of the two alleles, or an array's LRR and BAF, at single-base sites."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from cghseg.core.arrays import Flags, Floats
from cghseg.data.names import squash
from cghseg.errors import counted
from cghseg.read.annotation_checks import build_with
from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.columns.not_ratios import refusal
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.containers.table import Table

REF, ALT, FILTER, INFO, FORMAT, FIRST_SAMPLE = 3, 4, 6, 7, 8, 9  # columns
# Mutect2 and Strelka give these filters to a sound site that is merely not somatic.
NOT_SOMATIC = (
    "germline|germline_risk|normal_artifact|artifact_in_normal|alt_allele_in_normal|"
    "panel_of_normals|LowEVS|QSS_ref"
)


def recognises(table: Table) -> bool:
    is_declared = any(line.startswith("##fileformat=VCF") for line in table.preamble[:1])
    return table.opens_with("chrom", "pos", "id", "ref", "alt") or (is_declared and not table.rows)


def read(table: Table, request: Request) -> Reading:
    """The log ratios of an array."""
    if "LRR" not in fields(table):
        raise refusal(table, "variant calls", "Give it with --baf, beside the ratios")
    ratios, names = array_signal(table, "LRR"), samples(table)
    return read_columns(ratios, request, Layout("VCF", values=names, build=build(table)))


def samples(table: Table) -> list[str]:
    return [table.label(i) for i in range(FIRST_SAMPLE, table.width)]


def build(table: Table) -> str | None:
    entries = re.findall(r"(?m)^##contig=<ID=([^,]+),.*length=(\d+)", "\n".join(table.preamble))
    return build_with({name: int(length) for name, length in entries})


def declared_normals(table: Table) -> tuple[dict[str, str], str]:
    """Each tumour's normal, if the file says which it is, and how it says so."""
    header, names = "\n".join(table.preamble).replace('"', ""), samples(table)
    pairs = dict(re.findall(r"(?m)^##PEDIGREE=<(?:ID|Derived)=([^,]+),Original=([^>,]+)", header))
    if len(stated := re.findall(r"(?m)^##normal_sample=(.+?)\s*$", header)) == 1:
        pairs |= dict.fromkeys(names, stated[0])
    how = "the VCF's header"
    if not set(pairs.values()) & set(names):
        normals = [name for name in names if squash(name) == "normal"]
        pairs = dict.fromkeys(names, normals[0]) if normals else {}
        how = "the column NORMAL"
    return {tumour: normal for tumour, normal in pairs.items() if tumour != normal}, how


def fields(table: Table) -> set[str]:
    """The keys that occur in FORMAT."""
    if not table.rows:
        raise table.error("the VCF has a header but no records. Check the step that wrote it.")
    if not samples(table):
        raise table.error("the VCF lists sites, but has no sample. Give the caller's own output.")
    return {key for keys in pc.unique(table.text(FORMAT)).to_pylist() for key in keys.split(":")}


def passes(table: Table) -> Flags:
    is_sound = _matches(table, FILTER, rf"(?i)^((PASS|\.|{NOT_SOMATIC})(;|$))*$")
    if not is_sound.any():
        raise table.refuse(0, FILTER, "is a failed filter, as in every record. Check the caller.")
    if failed := int((~is_sound).sum()):
        note = f"{counted(failed, 'record')} left out for failing FILTER"
        table.notes.append(f"{table.name}: {note}.")
    return is_sound


def is_called_somatic(table: Table) -> Flags:
    """Mutect2 passes nothing but somatic variants, and the other callers mark them in INFO."""
    is_marked = _matches(table, INFO, r"(^|;)(SOMATIC|SS=2)(;|$)")
    is_mutect = any(line.startswith("##source=Mutect") for line in table.preamble)
    return is_marked | (is_mutect & _matches(table, FILTER, "^PASS$"))


def array_signal(table: Table, key: str) -> Table:
    """A wide table of one field, with the loci, at the sites that pass the filters."""

    def column(i: int) -> pa.ChunkedArray:
        is_locus = i < 2
        return table.column(i) if is_locus else _field(table, i - 2, key)

    header = ["chrom", "pos", *samples(table)]
    wide = Table(table.name, table.format, header, len(header), table.rows, column, table.lines)
    wide.keep_rows(passes(table))
    return wide


def read_counts(table: Table) -> Floats | None:
    """Samples x 2 x rows: the reads of the reference and of the first other allele, or NaN.

    Indels are left out, as their reads favour the reference, and so are genotypes of other alleles.
    """
    keys, count = fields(table), len(samples(table))
    counts = [_reads(table, j, keys) for j in range(count)]
    if counts[0] is None:
        return None
    first = pc.replace_substring_regex(table.text(ALT), r"^([^,]*).*", r"\1")
    is_indel = pc.not_equal(pc.utf8_length(first), pc.utf8_length(table.text(REF))).to_numpy()
    is_indel &= ~_matches(table, ALT, "^<")
    has_third = [pc.match_substring_regex(_field(table, j, "GT"), "[2-9]") for j in range(count)]
    return np.where((is_indel | np.array(has_third))[:, None], np.nan, np.array(counts))


def genotype_frequencies(table: Table) -> Floats:
    """Samples x rows: 0, a half or 1, from GT alone. That is enough for a normal."""
    genotypes = (_field(table, j, "GT") for j in range(len(samples(table))))
    alleles = [_integers(cells, r"^(?P<a>[01])[/|](?P<b>[01])$") for cells in genotypes]
    return np.mean(alleles, axis=1)


def _reads(table: Table, sample: int, keys: set[str]) -> Floats | None:
    def first(key: str) -> Floats:
        return _integers(_field(table, sample, key), r"^(?P<a>\d{1,9})(?:,|$)")[0]

    if {"RD", "AD"} <= keys:  # VarScan
        return np.array([first("RD"), first("AD")])
    if "AD" in keys:  # bcftools gives one number where there is no other allele.
        cells = _field(table, sample, "AD")
        with_no_alt = pc.binary_join_element_wise(cells, "0", ",")
        cells = pc.if_else(_matches(table, ALT, r"^\.$"), with_no_alt, cells)
        return _integers(cells, r"^(?P<a>\d{1,9}),(?P<b>\d{1,9})(?:,|$)")
    if {"RO", "AO"} <= keys:  # FreeBayes, before it wrote AD
        return np.array([first("RO"), first("AO")])
    if "AU" in keys:  # Strelka's somatic caller counts each base, in the first tier and the second.
        bases = [first(f"{base}U") for base in "ACGT"]
        alleles = ([_matches(table, i, f"^{base}(,|$)") for base in "ACGT"] for i in (REF, ALT))
        return np.array([np.select(is_base, bases, np.nan) for is_base in alleles])
    # bcftools counts each allele on each strand, over all the samples unless it is asked for more.
    cells = _field(table, sample, "DP4") if "DP4" in keys else table.text(INFO)
    strands = _integers(cells, r"(?:^|DP4=)(?P<a>\d+),(?P<b>\d+),(?P<c>\d+),(?P<d>\d+)")
    is_known = np.isfinite(strands).any() and ("DP4" in keys or len(samples(table)) == 1)
    return strands.reshape(2, 2, -1).sum(axis=1) if is_known else None


def _field(table: Table, sample: int, key: str) -> pa.ChunkedArray:
    """One field of a sample's cells, which is empty where the record lacks it."""
    formats = table.text(FORMAT).combine_chunks().dictionary_encode()
    keys = [text.split(":") for text in formats.dictionary.to_pylist()]
    index = np.array([row.index(key) if key in row else -1 for row in keys])[formats.indices]
    cells = pc.split_pattern(table.text(FIRST_SAMPLE + sample), ":").combine_chunks()
    offsets = cells.offsets.to_numpy()
    is_absent = (index < 0) | (index >= np.diff(offsets))
    parts = cells.values.take(pa.array(offsets[:-1] + index, mask=is_absent)).fill_null("")
    return pa.chunked_array([pc.if_else(pc.equal(parts, "."), "", parts)])


def _integers(cells: pa.ChunkedArray, pattern: str) -> Floats:
    """Groups x rows: what each group of the pattern captures, or NaN."""
    groups = pc.extract_regex(cells, pattern).flatten()
    return np.array([group.cast(pa.float64()).to_numpy() for group in groups])


def _matches(table: Table, column: int, pattern: str) -> Flags:
    return pc.match_substring_regex(table.text(column), pattern).to_numpy()
