"""Checks that inputs which were read apart belong together."""

from collections.abc import Mapping, Sequence

import pandas as pd

from cghseg.data.builds import ALIASES, chromosomes_of, contradiction, fitting_builds
from cghseg.data.genome import WHOLE_GENOME, autosomes, chromosome_keys
from cghseg.data.ratios import Source
from cghseg.errors import InputError, listing, warn

SLACK = 1.1  # Builds of one species differ by less than this factor in a chromosome's length.


def check_builds(sources: Sequence[Source], reaches: Sequence[Mapping[str, int]]) -> list[str]:
    """Files must share a build. `reaches` are the last positions in each of the first sources."""
    stated = {source.build: source.name for source in sources if source.build}
    if len(stated) > 1:
        which = " and ".join(f"{name} is on {build}" for build, name in stated.items())
        raise InputError(f"{which}. Samples must share a genome build; run them apart.")
    fits = {tuple(fitting_builds(last)): source.name for last, source in zip(reaches, sources)}
    fits.pop((), None)
    if len(fits) < 2 or set.intersection(*map(set, fits)):
        return []
    which = " and ".join(f"{name} fits only {listing(builds)}" for builds, name in fits.items())
    message = f"The files seem to be on different genome builds: {which}. Lift them over to one."
    return [warn(message)]


def check_markers(sources: Sequence[Source], build: str | None) -> None:
    for source in sources:
        if build and source.last_markers and (reason := contradiction(build, source.last_markers)):
            raise InputError(
                f"{source.name}: the markers are not on {build}: {reason}. Lift them over to the "
                "build of the probes."
            )


def build_with(lengths: Mapping[str, int]) -> str | None:
    """The known build whose chromosomes have exactly these lengths."""
    keys = chromosome_keys(lengths)
    for build in ALIASES:
        known = chromosomes_of(build)
        same = [known[key].length == lengths[name] for name, key in keys.items() if key in known]
        if same and all(same):
            return build
    return None


def check_bands(bands: pd.DataFrame, file: str, last: Mapping[str, int], build: str | None) -> None:
    lengths = bands.groupby("chrom")["end"].max().to_dict()
    their_build = build_with(lengths)
    cure = "Give the cytoBand.txt of the data's own species and build"
    if build and their_build and their_build != build:
        fault = f"these bands are on {their_build}, and the data on {build}"
        raise InputError(f"{file}: {fault}. {cure}.")
    is_whole = their_build or len(lengths) >= WHOLE_GENOME
    if is_whole and (far := [chrom for chrom in lengths if last[chrom] > SLACK * lengths[chrom]]):
        fault = f"the data go far past its end of chromosome {listing(far)}"
        raise InputError(f"{file}: {fault}. {cure}.")
    if len(lengths) >= WHOLE_GENOME and (absent := _absent(bands, last)):
        raise InputError(f"{file}: it has no bands on chromosome {listing(absent)}. {cure}.")


def check_genes(
    genes: pd.DataFrame, file: str, last: Mapping[str, int], lengths: Mapping[str, int]
) -> None:
    """`lengths` are those of the chromosomes, where they are known."""
    cure = "Check that it is for the data's own species and build"
    if len(beyond := genes[genes["start"] > genes["chrom"].map(lengths)]):
        chroms = listing(beyond["chrom"].unique())
        if len(beyond) > len(genes) / 20:
            raise InputError(f"{file}: many genes lie past the end of chromosome {chroms}. {cure}.")
        warn(f"{file}: some genes lie past the end of chromosome {chroms}. {cure}.")
    is_whole = len(genes) > 5000 and genes["chrom"].nunique() >= WHOLE_GENOME
    if is_whole and (absent := _absent(genes, last)):
        warn(f"{file}: it has no gene on chromosome {listing(absent)}. {cure}.")


def _absent(table: pd.DataFrame, last: Mapping[str, int]) -> list[str]:
    return [chrom for chrom in autosomes(last) if chrom not in set(table["chrom"])]
