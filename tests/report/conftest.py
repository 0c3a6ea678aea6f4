from pathlib import Path

import pytest

import cghseg
from tests.builders import cohort_of, noise
from tests.report.browsing import GENE, NAMES

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture
def visit(program):
    """Open a report in Chromium, which must then see no error, dialog or request."""
    api = pytest.importorskip("playwright.sync_api")
    path, faults = program("chromium", "chromium-browser", "google-chrome"), []
    with api.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=QUIET)

        def open_report(result, **options):
            """`result` is a Result, or a folder that has its report."""
            folder = result if isinstance(result, Path) else Path("out")
            if not folder.exists():
                result.write(folder, plots=True)
            address = (folder / "report.html").resolve().as_uri()
            page = browser.new_page(offline=True, **options)
            for event in "console", "pageerror", "crash":
                page.on(event, lambda fault: faults.append(fault))
            page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
            page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
            page.goto(address)
            return page

        yield open_report
        browser.close()
    assert faults == []


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    """The last three samples gain 2:131-140 kb. Every name is one that could break the page."""
    values, folder = (
        noise(400, 6) * [1, 1.3, 0.7, 1.2, 0.8, 1.1],
        tmp_path_factory.mktemp("annotation"),
    )
    values[130:140, 3:] += [0.6, 0.9, 0.7]
    (folder / "genes.bed").write_text(
        "".join(
            f"2\t{134_000 + i}\t{135_000 + i}\t{name}\n" for i, name in enumerate([GENE, *"ABCDE"])
        )
    )
    (folder / "bands.txt").write_text("2\t0\t150000\tp21.3\tgneg\n2\t150000\t200000\tq11\tgpos50\n")
    cohort = cohort_of(values, 4, NAMES, stage=["</script>"] * 3 + ["<b>"] * 3)
    return cghseg.segment(
        cohort, "stage", genes=folder / "genes.bed", cytobands=folder / "bands.txt"
    )


@pytest.fixture(scope="session")
def awkward_folder(awkward, tmp_path_factory):
    awkward.write(folder := tmp_path_factory.mktemp("awkward") / "out", plots=True)
    return folder
