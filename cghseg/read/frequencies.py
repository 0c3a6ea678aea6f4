"""B-allele frequencies from files: beside the log ratios, in a table of their own, or as counts."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from cghseg.core.arrays import Floats
from cghseg.errors import InputError
from cghseg.parameters.alleles import AlleleParameters
from cghseg.read.blocks import Block
from cghseg.read.columns.layout import sample_named_by, settled
from cghseg.read.columns.loci import read_loci
from cghseg.read.columns.reading import Request
from cghseg.read.containers.table import Table
from cghseg.read.formats import gatk, read_table, vcf
from cghseg.read.heterozygous import ENOUGH

# The name of a column of frequencies. What comes before it is the sample's name.
FREQUENCY = re.compile(
    r"(?:(.*?)[_. ])?(?:baf|b[-_. ]?allele[_. ]?freq(?:uency)?)(?:\s*\(.+\))?", re.IGNORECASE
)
NO_ALLELES = 2  # PennCNV's frequency for a probe that measures copy number alone
SOMATIC = (
    "it holds only somatic variants, and allelic imbalance shows at inherited ones. Run Mutect2 "
    "with `--genotype-germline-sites`, or count the reads at common SNPs, as with GATK's "
    "CollectAllelicCounts or `bcftools mpileup -a AD`."
)


@dataclass(frozen=True)
class Frequencies:
    """What one file holds."""

    blocks: list[Block]  # in genome order
    layout: str
    build: str | None = None
    normals: dict[str, str] = field(default_factory=dict)  # each tumour's, if the file says
    declared_by: str = ""


def frequency_columns(table: Table) -> list[str]:
    return [name for name in table.header or () if FREQUENCY.fullmatch(name)]


def read_frequencies(
    table: Table, request: Request, params: AlleleParameters, are_normals: bool = False
) -> Frequencies:
    if vcf.recognises(table):
        blocks = _of_vcf(table, request, params, are_normals)
        return Frequencies(blocks, "VCF", vcf.build(table), *vcf.declared_normals(table))
    if table.has("contig", "position", "refcount", "altcount"):
        counts = np.array([[_count(table, name) for name in ("refcount", "altcount")]])
        name = gatk.sample_in(table) or sample_named_by(table.name.replace(".allelicCounts", ""))
        blocks = _blocks(table, [name], _of_counts(table, counts, params))
        return Frequencies(blocks, "GATK allelic counts", gatk.build_in(table))
    return _of_columns(table, request, frequency_columns(table))


def _of_columns(table: Table, request: Request, columns: list[str]) -> Frequencies:
    options = replace(request.options, value_columns=columns, ignore_columns=())
    options = replace(options, scale="log2", reverse=False)  # so that the values stay as they are
    reading = read_table(table, replace(request, options=options, are_frequencies=True))
    for block in reading.blocks:
        block.samples = [_sample(name, table.name) for name in block.samples]
        if table.has(".*ballelefreq"):
            block.values[block.values == NO_ALLELES] = np.nan
        _check_range(block)
    return Frequencies(reading.blocks, reading.layout, reading.build)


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


def _of_vcf(
    table: Table, request: Request, params: AlleleParameters, are_normals: bool
) -> list[Block]:
    keys, names, passes = vcf.fields(table), vcf.samples(table), vcf.passes(table)
    if (counts := vcf.read_counts(table)) is not None:
        values = np.where(passes, _of_counts(table, counts, params), np.nan)
        if len(names) == 1:  # With no normal to tell, the caller's word is taken.
            values[:, vcf.is_called_somatic(table)] = np.nan
        if _are_somatic(values, params):
            raise table.error(SOMATIC)
        return _blocks(table, names, values)
    if "BAF" in keys:
        return _of_columns(vcf.array_signal(table, "BAF"), request, names).blocks
    if are_normals and "GT" in keys:
        return _blocks(table, names, np.where(passes, vcf.genotype_frequencies(table), np.nan))
    raise table.error(
        "no sample has a BAF field, or one that counts each allele's reads, such as AD. Add it, "
        "as with `bcftools mpileup -a AD`."
    )


def _are_somatic(values: Floats, params: AlleleParameters) -> bool:
    """One sample, the normal, then lacks the others' variants; or the variants are diluted.

    Inherited variants lie evenly round a half, or at 1, whatever the tumour has gained or lost.
    """
    is_variant, measured = values > params.least_variant, np.isfinite(values).sum(axis=1)
    shares = is_variant.sum(axis=1)[measured > 0] / measured[measured > 0]
    if not len(shares) or shares.min() < params.least_variant * shares.max():
        return True
    return is_variant.sum() >= ENOUGH and values[is_variant].mean() < params.somatic_frequency


def _of_counts(table: Table, counts: Floats, params: AlleleParameters) -> Floats:
    depth = counts.sum(axis=1)
    if not np.isfinite(depth).any():
        raise table.error("no single-base site has counts of both alleles. Give the calls of SNPs.")
    if not (is_deep := depth >= params.least_depth).any():
        raise table.error(
            f"there are too few reads: a site needs {params.least_depth}, and the deepest has "
            f"{np.nanmax(depth):.0f}. At this depth, run without allele frequencies."
        )
    return np.where(is_deep, counts[:, 1] / np.fmax(depth, 1), np.nan)


def _blocks(table: Table, names: list[str], values: Floats) -> list[Block]:
    return settled([Block(table.name, *read_loci(table, 0, 1, "bp"), None, names, values)], {})[0]
