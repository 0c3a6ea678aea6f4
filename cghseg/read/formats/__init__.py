"""The formats of probe data, one file each. The first that recognises a table reads it."""

from collections.abc import Callable

from cghseg.read.columns.layout import Layout, laid_out, read_columns
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.containers.table import Table
from cghseg.read.formats import (
    affymetrix,
    agilent,
    bedgraph,
    cnvkit,
    curie,
    freec,
    gatk,
    genepix,
    geo,
    gflseg,
    ichorcna,
    igv,
    illumina,
    nimblegen,
    penncnv,
    qdnaseq,
    sproc,
    vcf,
    wig,
    wisecondorx,
)

# How each is recognised, and how it is read
FORMATS: list[tuple[Callable[[Table], bool], Callable[[Table, Request], Reading]]] = [
    (geo.recognises, geo.read),
    (vcf.recognises, vcf.read),
    (wig.recognises, laid_out(wig.layout)),
    (bedgraph.recognises, laid_out(bedgraph.layout)),
    (gflseg.recognises, laid_out(gflseg.layout)),
    (agilent.recognises, agilent.read),
    (genepix.recognises, genepix.read),
    (nimblegen.recognises, laid_out(nimblegen.layout)),
    (sproc.recognises, laid_out(sproc.layout)),
    (affymetrix.recognises, laid_out(affymetrix.layout)),
    (illumina.recognises, illumina.read),
    (penncnv.recognises, laid_out(penncnv.layout)),
    (gatk.recognises, laid_out(gatk.layout)),
    (cnvkit.recognises, laid_out(cnvkit.layout)),
    (ichorcna.recognises, laid_out(ichorcna.layout)),
    (wisecondorx.recognises, laid_out(wisecondorx.layout)),
    (freec.recognises, laid_out(freec.layout)),
    (qdnaseq.recognises, laid_out(qdnaseq.layout)),
    (curie.recognises, laid_out(curie.layout)),
    (igv.recognises, laid_out(igv.layout)),
]
# Of the formats whose headers name no chromosome and position
HEADER_TESTS = agilent.is_header, genepix.is_header, illumina.is_header, penncnv.is_header


def read_table(table: Table, request: Request) -> Reading:
    """Any other table has a column for each sample, or a row for each sample and probe."""
    for recognises, read in FORMATS:
        if recognises(table):
            return read(table, request)
    return read_columns(table, request, Layout("wide table", long_name="long table"))
