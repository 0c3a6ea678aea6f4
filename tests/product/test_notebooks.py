import json
from pathlib import Path

import pytest

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


@pytest.mark.parametrize(
    ("name", "figures", "shown"), [("methods", 2, "refined"), ("bladder", 4, "deep_loss")]
)
@pytest.mark.slow
def test_a_notebook_runs_without_a_warning(request, monkeypatch, name, figures, shown):
    nbclient, nbformat = map(pytest.importorskip, ["nbclient", "nbformat"])
    if name == "bladder":
        copy = request.getfixturevalue("data") / "bladder" / "CGHdataset.csv"
        monkeypatch.setenv("BLADDER_CSV", str(copy))
    book = nbclient.execute(nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4))
    outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if "Warning" in output.get("text", "")]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == figures
    assert any(shown in output.get("data", {}).get("text/plain", "") for output in outputs)


@pytest.mark.parametrize(("name", "figures"), [("methods", 2), ("bladder", 4)])
def test_a_notebook_is_stored_with_its_outputs(name, figures):
    cells = json.loads((NOTEBOOKS / f"{name}.ipynb").read_text("utf-8"))["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in code] == list(range(1, len(code) + 1))
    shown = [output.get("data", {}) for cell in code for output in cell["outputs"]]
    assert sum("image/png" in data for data in shown) == figures
