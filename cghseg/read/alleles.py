"""Setting each sample's heterozygous markers beside its log ratios, at the nearest probes."""

from dataclasses import replace

import numpy as np

from cghseg.core.arrays import Flags, Floats, Ints
from cghseg.data.genome import autosomes, sex_chromosomes
from cghseg.data.probes import Probes
from cghseg.data.ratios import ALLELE_NORMAL, GENOTYPED_SEX, Ratios
from cghseg.data.sample_models import FEMALE, MALE
from cghseg.data.sex_chromosomes import TIP
from cghseg.errors import InputError, counted, listing, some_samples, warn
from cghseg.parameters.alleles import AlleleParameters
from cghseg.read.blocks import FURTHEST
from cghseg.read.frequencies import Frequencies
from cghseg.read.heterozygous import CLEARLY_HOMOZYGOUS, FEWEST, by_germline, without_germline
from cghseg.read.markers import Markers, markers_of, nearest_probes
from cghseg.read.pairing import Pair, Pairing


def with_alleles(
    ratios: Ratios, tumours: list[Frequencies], germlines: list[Frequencies], named: dict[str, str]
) -> Ratios:
    """The ratios with `baf` and `n_het`. The sheet gains each sample's normal, and its sex by X."""
    probes, notes, params = ratios.probes, list[str](), AlleleParameters()
    declared = {
        (file.blocks[0].file, tumour): (normal, file.declared_by)
        for file in tumours
        for tumour, normal in file.normals.items()
    }
    on_probes = _on_probes(tumours, probes, notes), _on_probes(germlines, probes, notes)
    is_autosome = np.isin(probes.chroms, autosomes(probes.chroms))
    pairing = Pairing(ratios.samples, *on_probes, named, declared, is_autosome, params)
    baf, n_het = np.empty(ratios.values.shape), np.empty(ratios.values.shape, np.float32)
    pairs, sexes, runs = dict[str, Pair | None](), [], list[str]()
    for j, sample in enumerate(ratios.samples):
        tumour, remarks = pairing.markers_of(sample)
        notes += remarks
        pairs[sample] = pair = pairing.normal_of(sample, tumour)
        chroms, positions = np.divmod(tumour.loci, FURTHEST)
        genotyped = pair.normal.at(tumour.loci) if pair else tumour.values
        if pair:
            distances = by_germline(tumour.values, genotyped, params)
        else:
            distances, ends = without_germline(tumour.values, chroms, is_autosome[chroms], params)
            loci = (f"{probes.chroms[chroms[a]]}:{positions[a]}-{positions[b]}" for a, b in ends)
            runs += [f"{sample} {locus}" for locus in loci]
        if not (is_het := np.isfinite(distances)).any():
            raise InputError(
                f"{(pair.normal if pair else tumour).file}: {sample!r} has no heterozygous marker "
                "near the probes. Check that the file holds the frequencies of inherited SNPs."
            )
        on_x = _is_on_x(probes, chroms, positions)
        sexes.append(_sex(probes, genotyped, on_x, pair is not None, params))
        is_het &= ~on_x | (sexes[-1] != MALE)
        baf[j], n_het[j] = _at_probes(probes, tumour.loci[is_het], distances[is_het])
    normals = [pair.normal.sample if pair else "" for pair in pairs.values()]
    sheet = ratios.sheet.assign(**{ALLELE_NORMAL: normals})
    sheet = sheet.assign(**{GENOTYPED_SEX: sexes}) if any(sexes) else sheet
    said = tuple(dict.fromkeys([*ratios.notes, *notes, *_notes(pairs, runs)]))
    return replace(ratios, baf=baf, n_het=n_het, sheet=sheet, notes=said)


def _on_probes(files: list[Frequencies], probes: Probes, notes: list[str]) -> list[Markers]:
    every = []
    for block in (block for file in files for block in file.blocks):
        markers, remarks = markers_of(block, probes)
        every += markers
        notes += remarks
    return every


def _notes(pairs: dict[str, Pair | None], runs: list[str]) -> list[str]:
    paired: dict[str, list[str]] = {}
    for sample, pair in pairs.items():
        if pair:
            paired.setdefault(pair.how, []).append(f"{sample} with {pair.normal.sample}")
    notes = [f"The normals were paired by {how}: {listing(some)}." for how, some in paired.items()]
    if alone := [sample for sample, pair in pairs.items() if not pair]:
        notes.append(
            "With no normal from --germline-baf, the heterozygous markers were inferred from the "
            f"tumour itself in {some_samples(alone)}."
        )
    if runs:
        message = (
            f"{counted(len(runs), 'run')} of homozygous markers will count as loss of "
            f"heterozygosity, but may be inherited: {listing(runs, 4)}. Give the matched normals "
            "with --germline-baf to tell."
        )
        notes.append(warn(message))
    return notes


def _is_on_x(probes: Probes, chroms: Ints, positions: Ints) -> Flags:
    """Beyond the pseudo-autosomal tip, which is heterozygous in men too."""
    is_x = np.array(probes.chroms) == sex_chromosomes(probes.chroms).get("X")
    return is_x[chroms] & (positions > TIP)


def _sex(
    probes: Probes, frequencies: Floats, on_x: Flags, is_normal: bool, params: AlleleParameters
) -> str:
    """A heterozygous X shows a woman. A homozygous one shows a man, unless it is a tumour's.

    A file may list heterozygous sites alone, so they must be common among the probes too.
    """
    folded, is_seen = np.abs(frequencies - 0.5), np.isfinite(frequencies)
    if min((is_seen & on_x).sum(), (is_seen & ~on_x).sum()) < FEWEST:
        return ""
    is_het = folded < (params.germline_reach if is_normal else CLEARLY_HOMOZYGOUS)
    expected = is_het[is_seen & ~on_x].mean() * (is_seen & on_x).sum()
    x_probes = _is_on_x(probes, probes.chrom_numbers, probes.positions).mean()
    if (count := is_het[on_x].sum()) < params.x_heterozygosity * expected:
        return MALE if is_normal else ""
    is_common = count >= params.x_heterozygosity * x_probes * is_het.sum()
    return FEMALE if is_common and count >= max(expected / 2, FEWEST) else ""


def _at_probes(probes: Probes, markers: Ints, distances: Floats) -> tuple[Floats, Ints]:
    """Each probe's frequency, as the root mean square of its nearest markers, and their count."""
    rows, _ = nearest_probes(probes, markers)
    powers = None, distances, distances**2
    counts, sums, squares = (np.bincount(rows, amounts, len(probes)) for amounts in powers)
    size = np.sqrt(squares / counts.clip(1))
    return np.where(counts, 0.5 + np.copysign(size, sums), np.nan), counts
