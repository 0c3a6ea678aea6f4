"""The genome builds that are known without a download: chromosome lengths and centromeres."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from cghseg.data.genome import chromosome_keys, sex_chromosomes
from cghseg.data.names import squash
from cghseg.errors import InputError, listing

ALIASES = {
    "hg17": ("ncbi35", "b35", "build35"),
    "hg18": ("ncbi36", "b36", "build36", "grch36"),
    "hg19": ("grch37", "b37", "build37", "ncbi37", "hs37d5", "hs37"),
    "hg38": ("grch38", "b38", "build38", "hs38"),
    "hs1": ("t2t", "chm13", "t2tchm13", "chm13v2", "t2tchm13v2"),
    "mm9": ("ncbim37", "mgscv37"),
    "mm10": ("grcm38",),
    "mm39": ("grcm39",),
}
# The first and last base of X, and of Y, that are not pseudo-autosomal
SEX_SPECIFIC = {
    "hg17": {"X": (2_692_882, 154_494_747), "Y": (2_692_882, 57_372_174)},
    "hg18": {"X": (2_709_521, 154_584_237), "Y": (2_709_521, 57_443_437)},
    "hg19": {"X": (2_699_521, 154_931_043), "Y": (2_649_521, 59_034_049)},
    "hg38": {"X": (2_781_480, 155_701_382), "Y": (2_781_480, 56_887_902)},
    "hs1": {"X": (2_394_411, 153_925_834), "Y": (2_458_321, 62_122_809)},
    "mm9": {"X": (0, 166_407_690)},
    "mm10": {"X": (0, 169_969_758), "Y": (0, 90_745_844)},
    "mm39": {"X": (0, 168_752_754), "Y": (0, 90_757_113)},
}
NO_BUILD = (
    "Drop --genome and give their own build's --cytobands and --genes, or lift them over to one of "
    "these with UCSC's liftOver"
)


class Chromosome(NamedTuple):
    length: int
    short_arm: int


def build_named(name: str) -> str | None:
    """UCSC's name for a build, given that or an alias such as GRCh37.p13."""
    plain = squash(name.split(".")[0].split(":")[0])
    return next((build for build, others in ALIASES.items() if plain in (build, *others)), None)


def build_in_comments(lines: Iterable[str]) -> str | None:
    """As Affymetrix states it: "#%genome-version-ucsc=hg19", or "# UCSC Genomic Version: hg19"."""
    pattern = r"(?:genome-version(?:-ucsc|-ncbi)?|(?:UCSC|NCBI) Genom\w+ Version)\W+(\w+)"
    names = (match[1] for line in lines if (match := re.search(pattern, line, re.IGNORECASE)))
    return next(filter(None, (build_named(re.sub(r"^(?=\d)", "b", name)) for name in names)), None)


@cache
def chromosomes_of(build: str) -> dict[str, Chromosome]:
    lines = files("cghseg.data").joinpath("builds.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if line.startswith(f"{build}\t"))
    return {chrom: Chromosome(int(length), int(arm)) for _, chrom, length, arm in rows}


def sex_specific(build: str | None, genome: list[str]) -> dict[str, tuple[int, int]]:
    """Those bounds under the genome's own names, where they are known."""
    known = SEX_SPECIFIC.get(build or "", {})
    return {name: known[key] for key, name in sex_chromosomes(genome).items() if key in known}


def contradiction(build: str, last: Mapping[str, int]) -> str | None:
    """Why probes that reach these positions on each chromosome cannot be on a build."""
    known, keys = chromosomes_of(build), chromosome_keys(last)
    for chrom, key in keys.items():
        if key in known and last[chrom] > known[key].length:
            return (
                f"position {last[chrom]:,} lies past the end of chromosome {chrom!r}, which has "
                f"{known[key].length:,} bases"
            )
        if key.isdigit() and key not in known:
            return f"it has no chromosome {chrom!r}"
    return None if set(keys.values()) & set(known) else f"it has none of {listing(last)}"


def fitting_builds(last: Mapping[str, int]) -> list[str]:
    return [build for build in ALIASES if not contradiction(build, last)]


def check_fit(build: str, last: Mapping[str, int]) -> None:
    if reason := contradiction(build, last):
        others = f"They fit none of {listing(ALIASES)}. {NO_BUILD}"
        if fitting := fitting_builds(last):
            others = f"They fit {listing(fitting)}"
        raise InputError(f"The positions are not on {build}: {reason}. {others}.")
