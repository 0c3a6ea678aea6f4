"""Which tumours count as independent in a test."""

import numpy as np
import pandas as pd

from cghseg.core.arrays import Floats, Ints
from cghseg.data.groups import labels


def one_per_patient(
    sheet: pd.DataFrame, noise: Floats, groups: dict[str, Ints], column: str | None
) -> dict[str, Ints]:
    """Keep one tumour of each patient: in the smallest of their groups, the least noisy."""
    if column is None:
        return groups
    patients = labels(sheet, column)
    noise = np.nan_to_num(noise, nan=np.inf)
    tumours = [(len(rows), noise[j], j) for rows in groups.values() for j in rows.tolist()]
    kept: dict[str | int, int] = {}
    for *_, j in sorted(tumours):
        kept.setdefault(patients[j] or j, j)
    return {name: rows[np.isin(rows, list(kept.values()))] for name, rows in groups.items()}
