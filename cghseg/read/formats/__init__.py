"""The formats of probe data, one file each. The first that recognises a table reads it."""

from cghseg.read.formats import agilent, cnvkit, curie, generic, gflseg, igv, qdnaseq

FORMATS = [
    gflseg.FORMAT,
    agilent.FORMAT,
    cnvkit.FORMAT,
    qdnaseq.FORMAT,
    curie.FORMAT,
    igv.FORMAT,
    generic.FORMAT,
]
