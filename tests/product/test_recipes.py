"""The manual's recipes take a result into other tools."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from tests.builders import read_tsv

pytestmark = pytest.mark.slow
PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text("utf-8")
# These libraries hold pandas back, so .ci/run gives them an environment of their own.
PYTHON = Path(sys.prefix, "recipes", "bin", "python")


def recipe(heading):
    return re.search(rf"## {heading}\n.*?```\w+\n(.*?)```", PAGE, re.DOTALL)[1]


def printed(library, code):
    if not PYTHON.exists() or subprocess.run([PYTHON, "-c", f"import {library}"]).returncode:
        pytest.skip(f"{PYTHON} cannot import {library}")
    return subprocess.check_output([PYTHON, "-c", code], text=True).split()


def test_the_intervals_keep_their_lengths(result, r_output):
    result.write("out")
    bases = str((result.segments["end"] - result.segments["start"] + 1).sum())
    code = recipe("GenomicRanges") + "cat(sum(as.numeric(width(ranges))), names(by_sample))"
    assert r_output(code).split() == [bases, *result.quality["sample"]]
    code = recipe("bioframe") + "print((segments.end - segments.start).sum(), len(on_locus))"
    assert printed("bioframe", code) == [bases, "12"]


def test_anndata_has_each_samples_levels(result):
    result.write("out")
    code = recipe("AnnData") + "print(*levels.shape, levels['sim03'].X[0, 7])"
    *shape, level = printed("anndata", code)
    assert shape == ["12", "400"] and float(level) == pytest.approx(result.smoothed["sim03"][7])


def test_the_commands_of_the_nextflow_processes(inputs, command):
    prepare, segment, merge = re.findall(r'script: "cghseg (.*)"', recipe("Nextflow"))

    def run(script, **values):
        values |= {"task.cpus": 1, "task.index": values.get("chrom")}
        command(*shlex.split(re.sub(r"\$\{(.+?)\}", lambda name: str(values[name[1]]), script)))

    run(prepare, probes="probes.tsv")
    for chrom in Path("prepared/chromosomes.txt").read_text().splitlines():
        run(segment, prepared="prepared", chrom=chrom)
    run(merge, parts=" ".join(map(str, Path().glob("part_*"))))
    command("run", "probes.tsv", "-o", "whole", "--segments-only")
    pd.testing.assert_frame_equal(read_tsv("out/segments.tsv"), read_tsv("whole/segments.tsv"))
