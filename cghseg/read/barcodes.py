"""TCGA's barcodes, which name a patient, a sample or an aliquot according to their length."""

import re
from collections import defaultdict
from collections.abc import Collection

from cghseg.errors import listing, warn

BARCODE = re.compile(r"TCGA[-.]\w\w[-.]\w{4}([-.]\d\d.*)?", re.IGNORECASE)
PATIENT, TISSUE = slice(12), slice(13, 15)


def _plain(name: str) -> str:
    return name.upper().replace(".", "-")


def _is_normal(name: str) -> bool:
    return bool(BARCODE.fullmatch(name)) and "10" <= name[TISSUE] <= "19"


def longer_or_shorter(samples: Collection[str], listed: Collection[str]) -> dict[str, str]:
    """For each sample that has one, the listed name that is its barcode at another length.

    So too a listed `T1` stands for a sample that is named by its file, such as `T1.tumour`.
    """
    by_patient, partners = defaultdict(list), {}
    for name in filter(BARCODE.fullmatch, listed):
        by_patient[_plain(name)[PATIENT]].append(name)
    for sample in (name for name in samples if name not in listed):
        plain = _plain(sample)
        relatives = by_patient[plain[PATIENT]] if BARCODE.fullmatch(sample) else []
        shorter = [name for name in relatives if plain.startswith(_plain(name))]
        longer = [name for name in relatives if _plain(name).startswith(plain)]
        longer = [name for name in longer if _is_normal(sample) or not _is_normal(name)]
        stem, _, ending = sample.partition(".")
        if shorter or len(longer) == 1:
            partners[sample] = max(shorter or longer, key=len)
        elif stem in listed and stem not in samples and ending[:2].isalpha():
            partners[sample] = stem
    return partners


def patients_of(samples: list[str]) -> list[str]:
    """A name that is no barcode stands for a patient of its own."""
    return [_plain(name)[PATIENT] if BARCODE.fullmatch(name) else name for name in samples]


def normal_tissue_warnings(samples: list[str]) -> list[str]:
    normals = [name for name in samples if _is_normal(name)]
    if not 0 < len(normals) < len(samples):
        return []
    message = (
        f"The barcodes {listing(normals)} are of normal tissue, and would count as tumours. Leave "
        "them out with --exclude, or give a sheet of the tumours alone."
    )
    return [warn(message)]
