"""One sample's gains and losses as VCF 4.2, with symbolic alleles."""

from collections.abc import Iterator, Mapping

import pandas as pd

from cghseg.version import VERSION

HEADER = """\
##ALT=<ID=DEL,Description="Loss, against the sample's normal level">
##ALT=<ID=DUP,Description="Gain, against the sample's normal level">
##INFO=<ID=IMPRECISE,Number=0,Type=Flag,Description="The ends are those of probes">
##INFO=<ID=SVTYPE,Number=1,Type=String,Description="Type of structural variant">
##INFO=<ID=END,Number=1,Type=Integer,Description="Last base of the segment">
##INFO=<ID=SVLEN,Number=.,Type=Integer,Description="Length, negative for a loss">
##INFO=<ID=PROBES,Number=1,Type=Integer,Description="Probes in the segment">
##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">
##FORMAT=<ID=LOG2,Number=1,Type=Float,Description="Log2 ratio, against that normal level">
##FORMAT=<ID=CALL,Number=1,Type=String,Description="deep_loss, loss, gain or amplification">"""


def vcf_lines(
    sample: str, segments: pd.DataFrame, lengths: Mapping[str, int | None], build: str | None
) -> Iterator[str]:
    """POS is the base before the segment, as the format has it for a symbolic allele."""
    yield from ("##fileformat=VCFv4.2", f"##source=cghseg {VERSION}")
    if build:
        yield f"##reference={build}"
    for chrom, length in lengths.items():
        yield f"##contig=<ID={chrom},length={length}>" if length else f"##contig=<ID={chrom}>"
    yield HEADER
    yield f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{sample}"
    for row in segments[segments["call"] != "neutral"].itertuples():
        kind, length = "DEL" if "loss" in row.call else "DUP", row.end - row.start + 1
        genotype = "1/1" if row.call == "deep_loss" else "0/1"
        info = f"SVTYPE={kind};END={row.end};SVLEN={-length if kind == 'DEL' else length}"
        yield (
            f"{row.chrom}\t{max(row.start - 1, 1)}\t.\tN\t<{kind}>\t.\tPASS\tIMPRECISE;{info};"
            f"PROBES={row.n_probes}\tGT:LOG2:CALL\t{genotype}:{row.log2:.4f}:{row.call}"
        )
