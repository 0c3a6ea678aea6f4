"""Follow the tutorial and the guides, and keep their figures: python -m docs.pictures

It needs the test data. The pictures of the report also need playwright and Chromium.
"""

import gzip
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pandas as pd
from PIL import Image

from benchmarks.harness import DATA

DOCS = Path(__file__).parent
WIDTH = 1400  # pixels


class Guide(NamedTuple):
    inputs: dict[str, str]  # each file that the page starts from, and where the test data have it
    pictures: dict[str, str]  # each picture's name, and the file that the page's commands make


BLADDER = {"cache/CGHdataset.csv": "bladder/CGHdataset.csv"}  # in place of the download
MOSDEPTH = ".regions.bed.gz"
GUIDES = {
    "tutorial.md": Guide(
        BLADDER,
        {
            "report": "out/report.html",
            "frequency": "out/figures/frequency.png",
            "sample": "out/figures/sample_1533-1.png",
            "significance": "out/figures/significance_cohort.png",
            "region": "out/figures/region_CDKN2A.png",
            "oncoprint": "out/figures/oncoprint.png",
            "burden": "out/figures/burden.png",
            "differences": "out/figures/differences.png",
            "paper_chromosome": "paper/figures/chromosome_T1_10.png",
            "paper_statistic": "paper/figures/statistic_T1_10.png",
            "paper_genome": "paper/figures/genome_T1.png",
        },
    ),
    "guides/new_sample.md": Guide(BLADDER, {"new_sample": "new/report.html"}),
    "guides/review.md": Guide(BLADDER, {}),
    "guides/patient.md": Guide(BLADDER, {"patient": "out/figures/joint_P1533-1.png"}),
    "guides/snp_arrays.md": Guide(
        {
            "logr.tsv": "joint/illumina_alleles_8.tsv.gz",
            "baf.tsv": "joint/illumina_alleles_8.baf.tsv.gz",
            "germline.tsv": "joint/illumina_alleles_8.germline.tsv.gz",
        },
        {"alleles": "out/figures/sample_diploid*.png", "ploidy": "out/figures/ploidy_diploid*.png"},
    ),
    "guides/bam.md": Guide(
        {f"{name}{MOSDEPTH}": "counts/ichor.tsv.gz" for name in ("MBC_315", "MBC_315_T2")},
        {"gc_correction": "out/figures/gc_correction.png"},
    ),
    "guides/tcga.md": Guide(
        {"kirc.seg": "segmented/kirc.seg.gz", "clinical.tsv": "segmented/kirc.samples.tsv"},
        {
            "kirc": "out/figures/significance.png",
            "survival": "out/figures/survival_loss_focal_9p21*.png",
        },
    ),
}


def examples(page: Path) -> Iterator[str | list[str]]:
    """A page's Python blocks, and the arguments of each line of a shell block that calls cghseg."""
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        if language == "python":
            yield code
        elif language == "sh":
            lines = (
                shlex.split(line, comments=True) for line in code.replace("\\\n", "").splitlines()
            )
            yield from (words[1:] for words in lines if words[:1] == ["cghseg"])


def provide(guide: Guide, folder: Path) -> None:
    for name, source in guide.inputs.items():
        if name.endswith(MOSDEPTH):
            _as_mosdepth(DATA / source, folder / name)
            continue
        content = (DATA / source).read_bytes()
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(gzip.decompress(content) if source.endswith(".gz") else content)


def _as_mosdepth(counts: Path, path: Path) -> None:
    """The data hold no BAM files, so the depths are made from counts of reads of 100 bases."""
    table = pd.read_table(counts)
    depths = 100 * table[path.name.removesuffix(MOSDEPTH)] / (table["end"] - table["start"] + 1)
    bins = table[["chrom", "start", "end"]].assign(start=table["start"] - 1, depth=depths)
    bins.to_csv(path, sep="\t", header=False, index=False, float_format="%.2f")


def _screenshot(page: Path) -> Path:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        tab = browser.new_page(viewport={"width": 1216, "height": 680}, device_scale_factor=2)
        tab.goto(page.as_uri())
        tab.screenshot(path=page.with_suffix(".png"))
    return page.with_suffix(".png")


def _keep(source: Path, name: str) -> None:
    """Smaller, and in fewer colours, as these are kept in the repository."""
    with Image.open(_screenshot(source) if source.suffix == ".html" else source) as image:
        width = min(WIDTH, image.width * 2 // 3)
        small = image.convert("RGB").resize(
            (width, image.height * width // image.width), Image.Resampling.LANCZOS
        )
    small.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(
        DOCS / "images" / f"{name}.png", optimize=True
    )


def main() -> None:
    for page, guide in GUIDES.items():
        with TemporaryDirectory() as name:
            provide(guide, folder := Path(name))
            environment = os.environ | {"CGHSEG_CACHE": str(folder / "cache")}
            for own in examples(DOCS / page):
                arguments = ["-c", own] if isinstance(own, str) else ["-m", "cghseg", *own]
                subprocess.run(
                    [sys.executable, *arguments], cwd=folder, env=environment, check=True
                )
            for picture, pattern in guide.pictures.items():
                [source] = folder.glob(pattern)
                _keep(source, picture)


if __name__ == "__main__":
    main()
