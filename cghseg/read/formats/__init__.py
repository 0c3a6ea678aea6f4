"""The formats of probe data, one file each. The first that `recognises` a table reads it.

Most only give the table's `layout`, and the others have a `read` of their own. One whose header
names no chromosome and position also has `is_header`.
"""

from importlib import import_module

from cghseg.read.columns.layout import Layout, read_columns
from cghseg.read.columns.reading import Reading, Request
from cghseg.read.containers.table import Table

NAMES = (
    "geo vcf wig bedgraph gflseg agilent genepix nimblegen sproc affymetrix illumina penncnv gatk "
    "cnvkit ichorcna wisecondorx freec qdnaseq curie igv"
)
FORMATS = [import_module(f"{__name__}.{name}") for name in NAMES.split()]
HEADER_TESTS = [module.is_header for module in FORMATS if hasattr(module, "is_header")]


def read_table(table: Table, request: Request) -> Reading:
    """Any other table has a column for each sample, or a row for each sample and probe."""
    module = next((module for module in FORMATS if module.recognises(table)), None)
    if module and hasattr(module, "read"):
        return module.read(table, request)
    layout = module.layout(table) if module else Layout("wide table", long_name="long table")
    return read_columns(table, request, layout)
