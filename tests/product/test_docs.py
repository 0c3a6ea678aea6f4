import hashlib
import re
import runpy
import tomllib
from pathlib import Path

import pytest

import cghseg
from docs.pictures import GUIDES, examples, provide
from tests.builders import contents

ROOT = Path(__file__).parents[2]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/**/*.md")),
    ROOT / "data_fetch" / "README.md",
]


ON_REAL_DATA = [ROOT / "docs" / page for page in GUIDES]


@pytest.mark.parametrize("page", GUIDES)
@pytest.mark.slow
def test_a_guide_runs_and_makes_the_pictures_that_it_shows(page, data, command, monkeypatch):
    provide(guide := GUIDES[page], Path())
    monkeypatch.setenv("CGHSEG_CACHE", "cache")
    for example in examples(ROOT / "docs" / page):
        exec(example, {}) if isinstance(example, str) else command(*example)
    shown = re.findall(r"images/(\w+)\.png", (ROOT / "docs" / page).read_text("utf-8"))
    assert sorted(shown) == sorted(guide.pictures)
    assert [own for own in guide.pictures.values() if len([*Path().glob(own)]) != 1] == []


def test_the_real_data_are_those_that_the_figures_were_measured_on(data):
    for line in (ROOT / "data_fetch" / "SHA256SUMS").read_text().splitlines():
        checksum, name = line.split()
        assert hashlib.sha256((data / name).read_bytes()).hexdigest() == checksum, name


@pytest.mark.parametrize(
    "page",
    [p for p in PAGES if any(examples(p)) and p not in ON_REAL_DATA],
    ids=lambda page: page.name,
)
@pytest.mark.slow
def test_the_examples_run(page, inputs, command, request, monkeypatch):
    if ["fetch", "bladder", "-o", "bladder"] in examples(page):
        request.getfixturevalue("data")
        provide(GUIDES["tutorial.md"], Path())
        monkeypatch.setenv("CGHSEG_CACHE", "cache")
    arms = "chr{0}\t0\t40000000\tp11\tacen\nchr{0}\t40000000\t300000000\tq11\tacen\n"
    Path("cytoBand.txt").write_text("".join(map(arms.format, "1234")))
    Path("genes.bed").write_text("chr2\t20000000\t21000000\tGENE\n")
    given, names = contents("."), {}
    for example in examples(page):
        exec(example, names) if isinstance(example, str) else command(*example)
    assert contents(".").items() > given.items()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        if path.startswith("https://"):
            continue
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", own).replace(" ", "-") for own in headings]


def test_the_command_reference_is_up_to_date():
    generator = runpy.run_path(str(ROOT / "docs" / "commands.py"))
    assert generator["PAGE"].read_text("utf-8") == generator["page"]()


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    for module in cghseg, cghseg.plot, cghseg.comparators:
        assert [name for name in module.__all__ if f"`{name}`" not in text] == []
    reference = (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in *cghseg.__all__, "plot", "comparators":
        assert f"::: cghseg.{name}\n" in reference


def test_the_citation_is_of_this_version():
    licence = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["license"]
    assert f"version: {cghseg.__version__}\nlicense: {licence}\n" in (
        ROOT / "CITATION.cff"
    ).read_text("utf-8")
