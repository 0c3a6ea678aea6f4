"""B-allele frequencies from files: beside the log ratios, in a table of their own, or as counts."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from cghseg.core.arrays import Floats
from cghseg.errors import InputError
from cghseg.read.blocks import Block
from cghseg.read.columns.layout import sample_named_by, settled
from cghseg.read.columns.loci import read_loci
from cghseg.read.columns.reading import Request
from cghseg.read.containers.table import Table
from cghseg.read.formats import read_table
from cghseg.read.formats.gatk import sample_in

# The name of a column of frequencies. What comes before it is the sample's name.
FREQUENCY = re.compile(
    r"(?:(.*?)[_. ])?(?:baf|b[-_. ]?allele[_. ]?freq(?:uency)?)(?:\s*\(.+\))?", re.IGNORECASE
)
VCF_SAMPLES = 9  # the first column of a VCF's samples


def frequency_columns(table: Table) -> list[str]:
    return [name for name in table.header or () if FREQUENCY.fullmatch(name)]


def read_frequencies(table: Table, request: Request, least_depth: int) -> tuple[list[Block], str]:
    """A table's frequencies, in genome order, and the name of its format."""
    if table.opens_with("chrom", "pos", "id", "ref", "alt"):
        return _of_counts(table, *_vcf_counts(table), least_depth), "VCF"
    if table.has("contig", "position", "refcount", "altcount"):
        counts = np.array([[_count(table, name) for name in ("refcount", "altcount")]])
        name = sample_in(table) or sample_named_by(table.name.replace(".allelicCounts", ""))
        return _of_counts(table, [name], counts, least_depth), "GATK allelic counts"
    options = replace(request.options, value_columns=frequency_columns(table), ignore_columns=())
    options = replace(options, scale="log2", reverse=False)  # so that the values stay as they are
    reading = read_table(table, replace(request, options=options, are_frequencies=True))
    for block in reading.blocks:
        block.samples = [_sample(name, table.name) for name in block.samples]
        _check_range(block)
    return reading.blocks, reading.layout


def _sample(column: str, file: str) -> str:
    if not (match := FREQUENCY.fullmatch(column)):
        return column
    return match[1] or re.sub("(?i)[_.]baf$", "", sample_named_by(file))


def _check_range(block: Block) -> None:
    if (outside := (block.values < 0) | (block.values > 1)).any():
        j, i = np.unravel_index(outside.argmax(), outside.shape)
        raise InputError(
            f"{block.file}: {block.samples[j]!r} has {block.values[j, i]:g} at "
            f"{block.chroms[block.chrom[i]]}:{block.pos[i]}, but a B-allele frequency lies from "
            "0 to 1. Check that the file holds frequencies, and write NA for a missing one."
        )


def _count(table: Table, pattern: str) -> Floats:
    return table.amounts(table.find(pattern), "is not a count of reads. Correct it.", whole=True)


def _vcf_counts(table: Table) -> tuple[list[str], Floats]:
    """The samples, and samples x 2 x rows counts of reads, from AD at sites with two alleles."""
    names = [table.label(i) for i in range(VCF_SAMPLES, table.width)]
    keys = table.text(VCF_SAMPLES - 1).to_pandas().str.split(":") if names else []
    fields = np.array([row.index("AD") if "AD" in row else -1 for row in keys], int)
    if not (fields >= 0).any():
        raise table.error(
            "no sample has an AD field, which counts each allele's reads. Add it, "
            "as with `bcftools mpileup -a AD`."
        )
    counts = np.full((len(names), 2, table.rows), np.nan)
    for j in range(len(names)):
        for field in np.unique(fields[fields >= 0]):
            # GATK's gVCFs add a last allele for all others, which has no reads at a clean site.
            pattern = rf"^(?:[^:]*:){{{field}}}(?P<ref>\d{{1,9}}),(?P<alt>\d{{1,9}})(?:,0)*(?::|$)"
            reads = pc.extract_regex(table.text(VCF_SAMPLES + j).filter(fields == field), pattern)
            for k, allele in enumerate(("ref", "alt")):
                counts[j, k, fields == field] = pc.struct_field(reads, allele).cast("float64")
    return names, counts


def _of_counts(table: Table, names: list[str], counts: Floats, least_depth: int) -> list[Block]:
    depth = counts.sum(axis=1)
    values = np.where(depth >= least_depth, counts[:, 1] / np.fmax(depth, 1), np.nan)
    return settled([Block(table.name, *read_loci(table, 0, 1, "bp"), None, names, values)], {})[0]
