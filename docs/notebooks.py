"""Run the notebooks and store their outputs: python docs/notebooks.py

Without a network, set BLADDER_CSV to a copy of CGHdataset.csv.
"""

from pathlib import Path

import nbclient
import nbformat

if __name__ == "__main__":
    for path in sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        nbformat.write(nbclient.execute(notebook, record_timing=False), path)
