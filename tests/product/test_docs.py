import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

import cghseg
from tests.builders import contents

ROOT = Path(__file__).parents[2]
PAGES = [
    *sorted(ROOT.glob("*.md")),
    *sorted(ROOT.glob("docs/*.md")),
    ROOT / "data_fetch" / "README.md",
]


def examples(page):
    """The page's Python blocks, and the lines of its shell blocks that call cghseg."""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "python":
            yield code
        elif language == "sh":
            lines = (shlex.split(line, comments=True) for line in code.splitlines())
            yield from (words[1:] for words in lines if words[:1] == ["cghseg"])


@pytest.mark.parametrize("page", [p for p in PAGES if any(examples(p))], ids=lambda page: page.name)
@pytest.mark.slow
def test_the_examples_run(page, inputs, command):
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
        target = page.parent / path if path else page
        assert target.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in target.read_text("utf-8").lower()


def test_the_command_reference_is_up_to_date():
    generator = runpy.run_path(str(ROOT / "docs" / "commands.py"))
    assert generator["PAGE"].read_text("utf-8") == generator["page"]()


def test_the_api_page_names_everything_public():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    for module in cghseg, cghseg.plot, cghseg.comparators:
        assert [name for name in module.__all__ if f"`{name}`" not in text] == []


def test_the_citation_is_of_this_version():
    licence = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["license"]
    assert f"version: {cghseg.__version__}\nlicense: {licence}\n" in (
        ROOT / "CITATION.cff"
    ).read_text("utf-8")
