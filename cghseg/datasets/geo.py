"""A series from NCBI's Gene Expression Omnibus, as its family SOFT file."""

import gzip
import os
import re
import shutil
import zlib
from pathlib import Path

from cghseg.datasets.download import download
from cghseg.errors import InputError
from cghseg.write.folder import publish

HOME = "https://ftp.ncbi.nlm.nih.gov/geo"
ACCESSION = re.compile("GSE[0-9]{1,9}", re.IGNORECASE)


def series_url(accession: str) -> str:
    """As GEO's page on programmatic access has it: the last three digits become nnn."""
    home = (os.environ.get("CGHSEG_GEO_URL") or HOME).rstrip("/")
    return f"{home}/series/GSE{accession[3:-3]}nnn/{accession}/soft/{accession}_family.soft.gz"


def fetch_series(accession: str, folder: Path, copy: Path | None, force: bool) -> Path:
    """The family file holds the platform, the values and the samples' characteristics."""
    name = f"{accession}_family.soft.gz"
    with publish(folder, "data", force) as new:
        if copy is None:
            download(series_url(accession), new, accession)
        elif copy.is_file():
            shutil.copyfile(copy, new / name)
        else:
            raise InputError(f"{copy} is no file. Give --from a copy of {name}.")
        if not _is_whole(new / name, accession):
            source = copy or series_url(accession)
            raise InputError(f"{source} is not the whole of {name}. Download it again.")
    return folder / name


def _is_whole(path: Path, accession: str) -> bool:
    try:
        with gzip.open(path) as file:
            start = file.read(1 << 20)
            while file.read(1 << 24):  # The checksum comes at the end.
                pass
    except (OSError, EOFError, zlib.error):
        return False
    return bool(re.search(rb"\^SERIES = %b\b" % accession.encode(), start))
