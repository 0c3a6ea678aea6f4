"""Setting each sample's heterozygous markers beside its log ratios, at the nearest probes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cghseg.core.arrays import Floats, Ints
from cghseg.data.genome import autosomes, chromosome_keys
from cghseg.data.probes import Probes
from cghseg.data.ratios import Ratios
from cghseg.errors import InputError, counted, listing, warn
from cghseg.parameters import AlleleParameters
from cghseg.read.blocks import FURTHEST, Block
from cghseg.read.heterozygous import by_germline, discordance, without_germline


class Markers(NamedTuple):
    """One sample's frequencies on the probes' chromosomes, in genome order."""

    file: str
    sample: str
    loci: Ints  # the chromosome's number times FURTHEST, plus the position
    values: Floats

    def at(self, loci: Ints) -> Floats:
        """The values at some loci, or NaN. Markers at one position are matched in their order."""
        rows = self.loci.searchsorted(loci) + np.arange(len(loci)) - loci.searchsorted(loci)
        rows = rows.clip(max=len(self.loci))
        return np.where(np.r_[self.loci, -1][rows] == loci, np.r_[self.values, 0][rows], np.nan)


def with_alleles(
    ratios: Ratios, tumours: list[Block], germlines: list[Block], params: AlleleParameters
) -> Ratios:
    """The ratios with `baf` and `n_het`."""
    probes, samples = ratios.probes, ratios.samples
    markers, normals = _by_sample(tumours, probes), _by_sample(germlines, probes)
    if lacking := [name for name in samples if name not in markers]:
        raise InputError(
            f"{tumours[0].file}: there are no allele frequencies for {listing(lacking)}, but for "
            f"{listing(markers)}. Name the samples as the log ratios do, or leave some out with "
            "--exclude."
        )
    partners, runs = _partners(samples, markers, normals), list[str]()
    is_autosome = np.isin(probes.chroms, autosomes(probes.chroms))
    baf, n_het = np.empty(ratios.values.shape), np.empty(ratios.values.shape, np.float32)
    for j, tumour in enumerate(markers[name] for name in samples):
        if partners:
            normal = partners[j]
            germline = normal.at(tumour.loci)
            _check_pair(tumour, normal, discordance(tumour.values, germline), params)
            distances = by_germline(tumour.values, germline, params)
        else:
            normal, (chroms, positions) = tumour, np.divmod(tumour.loci, FURTHEST)
            distances, ends = without_germline(tumour.values, chroms, is_autosome[chroms], params)
            runs += [
                f"{tumour.sample} {probes.chroms[chroms[a]]}:{positions[a]}-{positions[b]}"
                for a, b in ends
            ]
        if not (is_het := np.isfinite(distances)).any():
            raise InputError(
                f"{normal.file}: {tumour.sample!r} has no heterozygous marker on the probes' "
                "chromosomes. Check that the files hold B-allele frequencies, at the same "
                "positions for a tumour and its normal."
            )
        baf[j], n_het[j] = _at_probes(probes, tumour.loci[is_het], distances[is_het])
    notes = _notes(samples, [normal.sample for normal in partners], runs)
    return replace(ratios, baf=baf, n_het=n_het, notes=(*ratios.notes, *notes))


def _notes(samples: list[str], normals: list[str], runs: list[str]) -> list[str]:
    if normals:
        said = f"The normals are {listing(normals)}, whose genotypes agree with the tumours'."
        return [] if normals == samples else [said]
    notes = ["With no --germline-baf, the heterozygous markers were inferred from the tumours."]
    if runs:
        message = (
            f"{counted(len(runs), 'run')} of homozygous markers will count as loss of "
            f"heterozygosity, but may be inherited: {listing(runs, 4)}. Give the matched normals "
            "with --germline-baf to tell."
        )
        notes.append(warn(message))
    return notes


def _by_sample(blocks: list[Block], probes: Probes) -> dict[str, Markers]:
    keys, by_name = chromosome_keys(probes.chroms), {}
    numbers = {keys[name]: k for k, name in enumerate(probes.chroms)}
    for block in blocks:
        block_keys = chromosome_keys(block.chroms)
        chrom = np.array([numbers.get(block_keys[name], -1) for name in block.chroms])[block.chrom]
        loci, rows = chrom * FURTHEST + block.pos, np.flatnonzero(chrom >= 0)
        rows = rows[loci[rows].argsort(kind="stable")]
        for name, values in zip(block.samples, block.values):
            if name in by_name:
                raise InputError(f"{block.file}: {name!r} has frequencies twice. Give them once.")
            by_name[name] = Markers(block.file, name, loci[rows], values[rows])
    return by_name


def _partners(
    samples: list[str], tumours: dict[str, Markers], normals: dict[str, Markers]
) -> list[Markers]:
    """Each sample's normal, if any were given."""
    if not normals:
        return []
    others, first = [normal for name, normal in normals.items() if name not in samples], samples[0]
    # One VCF may hold a normal beside its tumours, and is then given twice.
    is_itself = first in normals
    is_itself = is_itself and np.array_equal(
        normals[first].values, tumours[first].values, equal_nan=True
    )
    if set(samples) <= set(normals) and not (is_itself and len(others) == 1):
        return [normals[name] for name in samples]
    if len(others) == 1 and (is_itself or len(normals) == 1):
        return others * len(samples)
    if len(others) == len(normals) == len(tumours):  # ASCAT pairs its columns by their order.
        return [others[list(tumours).index(name)] for name in samples]
    raise InputError(
        f"{next(iter(normals.values())).file}: there is no normal for "
        f"{listing(name for name in samples if name not in normals)} among {listing(normals)}. "
        "Give each normal its tumour's name."
    )


def _check_pair(tumour: Markers, normal: Markers, share: float, params: AlleleParameters) -> None:
    if share > params.most_discordant:
        raise InputError(
            f"{normal.file}: {share:.0%} of the markers of one genotype in the normal "
            f"{normal.sample!r} have the other allele in the tumour {tumour.sample!r}, so the two "
            "are not from one person. Check the names and the order of the columns."
        )
    if np.isnan(share) and tumour.sample != normal.sample and tumour.file != normal.file:
        raise InputError(
            f"{normal.file}: {normal.sample!r} has too few homozygous markers to confirm that it "
            f"is the normal of {tumour.sample!r}. Give each normal its tumour's name."
        )


def _at_probes(probes: Probes, markers: Ints, distances: Floats) -> tuple[Floats, Ints]:
    """Each probe's frequency, as the root mean square of its nearest markers, and their count."""
    loci = probes.chrom_numbers * FURTHEST + probes.positions
    after = loci.searchsorted(markers).clip(max=len(loci) - 1)
    before = (after - 1).clip(min=0)
    rows = np.where(markers - loci[before] < np.abs(loci[after] - markers), before, after)
    counts, sums, squares = (
        np.bincount(rows, amounts, len(loci)) for amounts in (None, distances, distances**2)
    )
    size = np.sqrt(squares / counts.clip(1))
    return np.where(counts, 0.5 + np.copysign(size, sums), np.nan), counts
