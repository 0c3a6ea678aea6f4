"""The bladder cohort of Stransky et al. (2006), on which dynMKW was published."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from cghseg.cohort import Cohort, read_cohort
from cghseg.datasets.download import download
from cghseg.errors import InputError

URL = (
    "https://raw.githubusercontent.com/MuhongGao/Robust_Change_Point_Detection/"
    "8314aa4405e40ecba9aa9d82bd20884b4edfca4e/CGHdataset.csv"
)
SHA256 = "aba7755050d306df8b1b9c814a94d9a550f0f358b894b867957a652b4f4026ec"
CITATION = (
    "Stransky N et al. (2006), Nature Genetics 38:1386, doi:10.1038/ng1923 "
    "(ArrayExpress E-TABM-147). Positions are on hg17."
)

SHEET = Path(__file__).with_name("bladder_samples.tsv")  # from the study's clinical annotations


def fetch_bladder(source: str | os.PathLike[str] | None = None) -> Cohort:
    """The 57 bladder tumours of Stransky et al. They are downloaded once, checked and cached.

    Parameters
    ----------
    source : path, optional
        A copy of CGHdataset.csv to use instead, where there is no network.

    Returns
    -------
    Cohort
        Its sample sheet has each tumour's `stage`, `patient`, `t_category`, `grade` and `sex`.

    Examples
    --------
    >>> cghseg.fetch_bladder()  # doctest: +SKIP
    <Cohort of 57 samples at 2,385 probes>
    """
    cohort = read_cohort(_download() if source is None else _checked(Path(source).expanduser()))

    sheet = pd.read_csv(SHEET, sep="\t", dtype=str, keep_default_na=False)
    samples = cohort.samples.merge(sheet, "left", "sample")
    return replace(cohort, samples=samples, notes=())


def _checked(path: Path) -> Path:
    try:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Give the path of CGHdataset.csv.") from None
    if digest != SHA256:
        raise InputError(
            f"{path}: its SHA-256 checksum is not that of the bladder cohort's CGHdataset.csv. "
            f"Take an unchanged copy from {URL}"
        )
    return path


def _download() -> Path:
    import pooch  # slow to import

    cache = os.environ.get("CGHSEG_CACHE") or pooch.os_cache("cghseg")
    return download(URL, Path(cache), f"the bladder cohort into {cache}", SHA256)
