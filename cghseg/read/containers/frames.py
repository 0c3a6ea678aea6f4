"""DataFrames."""

import pandas as pd
import pyarrow as pa

from cghseg.data.names import tidy
from cghseg.read.containers.table import Table


def frame_table(frame: pd.DataFrame) -> Table:
    """A named index gives ordinary columns, and an unnamed one of text gives row names."""
    index = frame.index
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    levels = [level for level in levels if level.name or level.dtype.kind not in "iu"]
    levels = [level for level in levels if level.name not in frame.columns]
    header = [tidy(str(name)) for name in [level.name or "" for level in levels] + [*frame.columns]]

    def column(i: int) -> pa.ChunkedArray:
        cells = levels[i] if i < len(levels) else frame.iloc[:, i - len(levels)]
        try:
            array = pa.array(cells, from_pandas=True)
        except (pa.ArrowException, OverflowError):  # of mixed types
            array = pa.array(["" if pd.isna(cell) is True else str(cell) for cell in cells])
        return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])

    return Table("DataFrame", "DataFrame", header, len(header), len(frame), column)
