"""From bytes to a table of cells: text, workbooks, Parquet and DataFrames."""
