import re
from fnmatch import fnmatch
from pathlib import Path

from tests.builders import contents


def described():
    return re.findall(r"^  (\S+)", Path("out/README.txt").read_text(encoding="utf-8"), re.MULTILINE)


def test_the_guide_names_every_file_and_follows_what_is_added(result, command):
    result.write("out")
    assert described()[:3] == ["cohort_recurrent.tsv", "segments.tsv", "alterations.tsv"]
    assert not {"ploidy.tsv", "report.html", "figures/*"} & set(described())
    command("ploidy", "out")
    command("plot", "out", "--dpi", 40)
    assert described()[0] == "report.html"
    others = [
        name for name in contents("out") if not any(fnmatch(name, own) for own in described())
    ]
    assert sorted(others) == [".cghseg-files.json", "README.txt"]


def test_a_readme_of_the_users_own_is_left_alone(result, command):
    Path("out").mkdir()
    Path("out/README.txt").write_text("Mine")
    result.write("out")
    command("compare", "out")
    result.write("out", force=True)
    assert Path("out/README.txt").read_text() == "Mine"
