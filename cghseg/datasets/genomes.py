"""A build's bands and genes from the UCSC Genome Browser, as a folder for `--genome`."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from cghseg.data.builds import ALIASES, chromosomes_of
from cghseg.datasets.download import download
from cghseg.errors import InputError, listing, warn
from cghseg.read.annotation import BANDS_FILE, BUILD_FILE, GENES_FILE, read_cytobands, read_genes
from cghseg.write.folder import publish

HOME = "https://hgdownload.soe.ucsc.edu/goldenPath"
BANDS, GENES = "cytoband", "refflat|refgene|genes|[.]bed"  # in the names of copies


def fetch_genome(build: str, folder: Path, copies: Sequence[Path], force: bool) -> None:
    known = chromosomes_of(build)
    genome = [f"chr{name}" for name in known]
    with TemporaryDirectory() as work:
        bands_file, genes_file = _among(copies, build) if copies else _download(build, Path(work))
        bands, source = read_cytobands(bands_file, genome)
        genes = read_genes(genes_file, genome)[0] if genes_file else None
    lengths = {f"chr{name}": chromosome.length for name, chromosome in known.items()}
    if bands.groupby("chrom")["end"].max().to_dict() != lengths:
        raise InputError(
            f"{source.name}: its chromosomes do not have the lengths of {build}'s. Give the whole "
            "cytoBand.txt of that build."
        )
    if genes is None:
        warn("No file of genes is among the copies, so the folder has bands alone.")
    inputs = {path.resolve() for path in (bands_file, genes_file) if path}
    with publish(folder, "genome", force, inputs) as new:
        _write_bed(new / BANDS_FILE, bands)
        if genes is not None:
            _write_bed(new / GENES_FILE, genes)
        (new / BUILD_FILE).write_bytes(f"{build}\n".encode())


def _download(build: str, work: Path) -> tuple[Path, Path | None]:
    if build == "hs1":
        raise InputError(
            "UCSC keeps hs1 as a track hub, with no tables to download. --genome hs1 needs none; "
            "or give copies of its bands and genes with --from."
        )
    table = "cytoBandIdeo" if build == "mm39" else "cytoBand"
    home = f"{(os.environ.get('CGHSEG_UCSC_URL') or HOME).rstrip('/')}/{build}/database"
    bands = download(f"{home}/{table}.txt.gz", work, f"the bands of {build}")
    return bands, download(f"{home}/refFlat.txt.gz", work, f"the genes of {build}")


def _among(copies: Sequence[Path], build: str) -> tuple[Path, Path | None]:
    """The bands and the genes among some files, and folders that may hold other builds' too."""
    others, files = "|".join(set(ALIASES) - {build}), []
    for copy in copies:
        if copy.is_dir():
            files += [path for path in sorted(copy.iterdir()) if not re.search(others, path.name)]
        else:
            files.append(copy)
    bands = [path for path in files if re.search(BANDS, path.name.lower())]
    genes = [path for path in files if re.search(GENES, path.name.lower())]
    if not bands and all(copy.is_file() for copy in copies):  # The names do not tell.
        bands, genes = files[:1], files[1:]
    if len(bands) != 1 or len(genes) > 1:
        raise InputError(
            f"--from takes one cytoBand.txt and one refFlat.txt or BED file of genes, or their "
            f"folder; found {listing(path.name for path in bands + genes) or 'neither'}."
        )
    return bands[0], genes[0] if genes else None


def _write_bed(path: Path, intervals: pd.DataFrame) -> None:
    zero_based = intervals.assign(start=intervals["start"] - 1)
    zero_based.to_csv(path, sep="\t", header=False, index=False, lineterminator="\n")
