"""Finding each sample's markers among the files, and a normal whose genotypes agree with them."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Flags
from cghseg.data.names import longest_prefix, squash
from cghseg.errors import InputError, listing, warn
from cghseg.parameters.alleles import AlleleParameters
from cghseg.read.blocks import FURTHEST
from cghseg.read.heterozygous import CLEARLY_HOMOZYGOUS, FEWEST, are_two_people, heterozygous_limit
from cghseg.read.markers import Markers

SCREENED = 20_000  # of a tumour's markers, which are compared with each possible normal


class Pair(NamedTuple):
    normal: Markers
    how: str  # completes "paired by"


@dataclass(frozen=True)
class Pairing:
    """All the markers that were read, and all that was said of their samples."""

    samples: list[str]  # those that have log ratios
    tumours: list[Markers]  # from --baf or --alleles
    germlines: list[Markers]  # from --germline-baf
    named: Mapping[str, str]  # each sample's normal in the sheet
    declared: Mapping[tuple[str, str], tuple[str, str]]  # by file and column: the normal, and how
    is_autosome: Flags  # for each of the probes' chromosomes
    params: AlleleParameters

    def markers_of(self, sample: str) -> tuple[Markers, list[str]]:
        """The column with the sample's name, or else the only one that can be meant; and a note."""
        matches = [markers for markers in self.tumours if markers.sample == sample]
        if len(matches) > 1:
            files = listing(markers.file for markers in matches)
            raise InputError(f"{files}: {sample!r} has frequencies twice. Give them once.")
        if matches:
            return matches[0], []
        normals = {*self.named.values(), *(normal for normal, _ in self.declared.values())}
        free = [other for other in self.tumours if other.sample not in {*self.samples, *normals}]
        matches = [other for other in free if self._named_in(other) == sample]
        if len(matches) != 1 and not len(free) == len(self.samples) == 1:
            raise InputError(
                f"{self.tumours[0].file}: there are no allele frequencies for {sample!r}, but for "
                f"{listing(dict.fromkeys(markers.sample for markers in self.tumours))}. Name the "
                "samples or their files as the log ratios do, or leave some out with --exclude."
            )
        [markers] = matches or free
        note = f"{markers.file}: the frequencies of {markers.sample!r} were taken for {sample!r}."
        is_plain = matches or squash(markers.sample) in ("tumor", "tumour")
        return markers, [note if is_plain else warn(f"{note} Check that they are that sample's.")]

    def _named_in(self, markers: Markers) -> str | None:
        """The sample whose name starts that of the column, which may be a path, or of the file."""
        for text in markers.sample, markers.file:
            if sample := longest_prefix(PureWindowsPath(text).name, self.samples):
                return sample
        return None

    def normal_of(self, sample: str, tumour: Markers) -> Pair | None:
        if (pair := self._stated(sample, tumour)) is None:
            return self._by_genotypes(sample, tumour) if self.germlines else None
        normal = pair.normal
        about = f"{normal.file}: by {pair.how}, the normal of {sample!r} is {normal.sample!r}"
        if _are_equal(tumour, normal):
            raise InputError(f"{about}, but it has the same frequencies. Give the true normal.")
        germline = normal.at(tumour.loci)
        if not np.isfinite(germline + tumour.values).any():
            raise InputError(
                f"{about}, but the two have no marker in common. Count both at the same inherited "
                "SNPs, on one genome build."
            )
        if are_two_people(tumour.values, germline, normal.values, self.params):
            raise InputError(
                f"{about}, but their genotypes differ, so they are not from one person or are "
                "swapped. Check the names and the order of the columns."
            )
        if self._is_imbalanced(normal):
            warn(
                f"{about}, but it has lost an allele of some chromosome, as tumours do. That "
                "imbalance will be missed. Check that the two are not swapped."
            )
        return pair

    def _stated(self, sample: str, tumour: Markers) -> Pair | None:
        """By the sheet; by a normal that has the tumour's name; or by the tumour's own file."""
        if name := self.named.get(sample):
            copies = [other for other in self.germlines + self.tumours if other.sample == name]
            if not copies:
                raise InputError(
                    f"The sheet names {name!r} as the normal of {sample!r}, but no file has its "
                    "allele frequencies. Correct the name, or give its file with --germline-baf."
                )
            return Pair(max(copies, key=lambda copy: self._shared(tumour, copy)), "the sheet")
        for other in self.germlines:
            if other.sample == sample and not _are_equal(tumour, other):
                return Pair(other, "its name")
        name, how = self.declared.get((tumour.file, tumour.sample), ("", ""))
        beside = (one for one in self.tumours if (one.file, one.sample) == (tumour.file, name))
        return next((Pair(other, how) for other in beside), None)

    def _by_genotypes(self, sample: str, tumour: Markers) -> Pair:
        """Of the same person's other samples, the normal has the most heterozygous markers."""
        step = 1 + len(tumour.loci) // SCREENED
        some = tumour._replace(loci=tumour.loci[::step], values=tumour.values[::step])
        others = [other for other in self.germlines if other.sample not in self.samples]
        others = [other for other in others if not _are_equal(some, other)]
        for normal in sorted(others, key=lambda other: -self._shared(some, other)):
            germline = normal.at(some.loci)
            is_other = are_two_people(some.values, germline, normal.values, self.params)
            if self._shared(some, normal) and not (is_other or self._is_imbalanced(normal)):
                return Pair(normal, "the genotypes")
        reason = (
            f"Each of {listing(other.sample for other in others)} has other markers, or is not "
            "from one person with it, or has lost alleles as tumours do"
            if others
            else "A sample cannot be its own normal, or that of another in the run"
        )
        raise InputError(
            f"{self.germlines[0].file}: there is no normal for {sample!r}. {reason}. Give its "
            "normal's frequencies, and name that normal with --matched-normal or --exclude; or "
            "drop --germline-baf."
        )

    def _shared(self, tumour: Markers, normal: Markers) -> int:
        """The number of the tumour's markers at which the normal is heterozygous."""
        return int((np.abs(normal.at(tumour.loci) - 0.5) <= self.params.germline_reach).sum())

    def _is_imbalanced(self, normal: Markers) -> bool:
        """Whether on one autosome, unlike another, most markers with both alleles are uneven."""
        folded, chroms = np.abs(normal.values - 0.5), normal.loci // FURTHEST
        limit = heterozygous_limit(normal.values, self.params)
        has_both = (folded < limit) & self.is_autosome[chroms]
        counts = np.bincount(chroms[has_both])
        even = np.bincount(chroms[has_both], folded[has_both] <= self.params.germline_reach)
        shares = even[counts >= FEWEST] / counts[counts >= FEWEST]
        return len(shares) > 1 and shares.min() < shares.max() / 2


def _are_equal(tumour: Markers, normal: Markers) -> bool:
    """Two measurements of a heterozygous marker seldom agree to the last digit."""
    germline = normal.at(tumour.loci)
    is_het = (np.abs(germline - 0.5) < CLEARLY_HOMOZYGOUS) & np.isfinite(tumour.values)
    return bool(is_het.any() and np.array_equal(germline[is_het], tumour.values[is_het]))
