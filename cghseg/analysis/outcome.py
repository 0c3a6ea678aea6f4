"""What every analysis returns."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd


class Analysis(NamedTuple):
    table: pd.DataFrame
    warnings: Sequence[str] = ()  # what a reader must know before trusting the results
