"""The bladder cohort of Stransky et al. (2006), on which dynMKW was published."""

import hashlib
import os
from dataclasses import replace
from pathlib import Path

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

# From the study's clinical annotations.
T_CATEGORIES = {
    "NA": "3395",
    "T1": "1212 2380 2817 3031 3046 3161 448 506 824-1",
    "T2": "1382-2 2307 2505 413 518 943",
    "T3": "1210 1343-2 1410 1448-2 1484 195 2571-2 848 877 910 1541-4 2259-1",
    "T4": "1033 1087-1 1211-2 1512-6 1528-7 1533-1 1533-10 1533-13 2541-1 2542 259 447B 924-1",
    "Ta": "1333-4 1352-1 1379 1412 1413 1498 2297 2335 2691 2816 2821 338 3554 407 813-1 908",
}
GRADES = {
    "G1": "1333-4 1352-1 1379 1413 2297 2335 2816 2821 338 506 813-1 908",
    "G1-G2": "3161",
    "G2": "1210 1211-2 1412 2307 2691 3554 413 518 824-1 877 943",
    "G2-G3": "2817 3031",
    "G3": "1033 1087-1 1212 1343-2 1382-2 1410 1448-2 1484 1498 1512-6 1528-7 1533-1 "
    "1533-10 1533-13 195 2380 2505 2541-1 2542 2571-2 259 3046 407 447B 448 848 910 "
    "924-1 1541-4 2259-1",
    "NA": "3395",
}
SEXES = {
    "NA": "3395",
    "female": "1212 1484 1512-6 195 2817 3161 338 407 877 943",
    "male": "1033 1087-1 1210 1211-2 1333-4 1343-2 1352-1 1379 1382-2 1410 1412 1413 1448-2 "
    "1498 1528-7 1533-1 1533-10 1533-13 2297 2307 2335 2380 2505 2541-1 2542 2571-2 "
    "259 2691 2816 2821 3031 3046 3554 413 447B 448 506 518 813-1 824-1 848 908 910 "
    "924-1 1541-4 2259-1",
}
PATIENTS = "1533-1 1533-10 1533-13", "1343-2 1410", "518 824-1"  # Each other has one tumour.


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

    def column(listed: dict[str, str]) -> list[str]:
        label = {name: label for label, names in listed.items() for name in names.split()}
        return [label.get(name, "NA") for name in cohort.samples["sample"]]

    first = {name: names.split()[0] for names in PATIENTS for name in names.split()}
    samples = cohort.samples.assign(
        stage=[
            category[:2] if category[:2] in ("Ta", "T1") else "T2+"
            for category in column(T_CATEGORIES)
        ],
        patient=[f"P{first.get(name, name)}" for name in cohort.samples["sample"]],
        t_category=column(T_CATEGORIES),
        grade=column(GRADES),
        sex=column(SEXES),
    )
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
