"""The genome builds that are known without a download: chromosome lengths and centromeres."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from cghseg.data.genome import chromosome_keys
from cghseg.data.names import squash
from cghseg.errors import InputError, listing

ALIASES = {
    "hg17": ("ncbi35", "b35", "build35"),
    "hg18": ("ncbi36", "b36", "build36", "grch36"),
    "hg19": ("grch37", "b37", "build37", "ncbi37", "hs37d5", "hs37"),
    "hg38": ("grch38", "b38", "build38", "hs38"),
    "mm10": ("grcm38",),
}


class Chromosome(NamedTuple):
    length: int
    short_arm: int


def build_named(name: str) -> str | None:
    """UCSC's name for a build, given that or an alias such as GRCh37.p13."""
    plain = squash(name.split(".")[0].split(":")[0])
    return next((build for build, others in ALIASES.items() if plain in (build, *others)), None)


@cache
def chromosomes_of(build: str) -> dict[str, Chromosome]:
    lines = files("cghseg.data").joinpath("builds.tsv").read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if line.startswith(build))
    return {chrom: Chromosome(int(length), int(arm)) for _, chrom, length, arm in rows}


def contradiction(build: str, last: Mapping[str, int]) -> str | None:
    """Why probes that reach these positions on each chromosome cannot be on a build."""
    known, keys = chromosomes_of(build), chromosome_keys(last)
    for chrom, key in keys.items():
        if key in known and last[chrom] > known[key].length:
            return (
                f"a probe lies at {last[chrom]:,} on chromosome {chrom!r}, which has "
                f"{known[key].length:,} bases"
            )
        if key.isdigit() and key not in known:
            return f"it has no chromosome {chrom!r}"
    return None if set(keys.values()) & set(known) else f"it has none of {listing(last)}"


def fitting_builds(last: Mapping[str, int]) -> list[str]:
    return [build for build in ALIASES if not contradiction(build, last)]


def check_fit(build: str, last: Mapping[str, int]) -> None:
    if reason := contradiction(build, last):
        fitting = fitting_builds(last)
        others = (
            f"They fit {listing(fitting)}" if fitting else f"They fit none of {listing(ALIASES)}"
        )
        raise InputError(f"The probes are not on {build}: {reason}. {others}.")
