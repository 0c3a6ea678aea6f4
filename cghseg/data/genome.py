"""Chromosome names: which spellings mean the same, their order, and which are autosomes."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from cghseg.errors import InputError, listing

ROMAN = "I II III IV V VI VII VIII IX X XI XII XIII XIV XV XVI XVII XVIII XIX XX XXI".split()  # noqa: SIM905
NOT_AUTOSOMES = ("X", "Y", "XY", "W", "Z", "MT")
HUMAN, MOUSE = ([*map(str, range(1, count + 1)), "X", "Y"] for count in (22, 19))
# The numbers in RefSeq's accessions: of the reference human, of T2T, of the mouse, and mitochondria
ACCESSIONS = {
    **dict(enumerate(HUMAN, 1)),
    **dict(enumerate(HUMAN, 60925)),
    **dict(enumerate(MOUSE, 67)),
    **dict.fromkeys([1807, 5089, 12920], "MT"),
}
WHOLE_GENOME = 12  # autosomes; from fewer, nothing can be said of the genome as a whole
NUMBERED = r"(LG|[A-Z])?[0-9]{1,3}[A-Z]?"  # such as 7, 2L, A1 and LG12


def plain_name(name: str) -> str:
    """One spelling for chr1, Chr01 and 1.0; for chrx and X; and for M, chrM and MT."""
    name = re.sub(r"^CHR(OM(OSOME)?)?[ _.-]?(?=.)", "", normalize("NFKC", name).strip().upper())
    if accession := re.fullmatch(r"NC_([0-9]{6})(\.[0-9]+)?", name):
        return ACCESSIONS.get(int(accession[1]), name)
    if re.fullmatch(r"[0-9]{1,4}([.,]0*)?|[0-9]([.,][0-9]+)?E\+0{0,2}[0-2]", name):
        return f"{float(name.replace(',', '.')):g}"
    return "MT" if name in ("M", "MITO") else name


def short_name(chrom: str) -> str:
    if chrom.startswith("NC_"):
        return plain_name(chrom)
    return chrom[3:] if chrom[:3].lower() == "chr" and chrom[3:] else chrom


def chromosome_keys(names: Iterable[str]) -> dict[str, str]:
    """The plain name of each chromosome of one genome, with 23 and 24 as X and Y if it is human.

    It is taken to be human unless it has a higher number, or an X or Y under those names.
    """
    keys = {name: plain_name(name) for name in names}
    numbers = [int(key) for key in keys.values() if re.fullmatch("[0-9]{1,4}", key)]
    if max(numbers, default=0) <= 24 and not {"X", "Y", "Z"} & set(keys.values()):
        return {name: {"23": "X", "24": "Y"}.get(key, key) for name, key in keys.items()}
    return keys


def short_names(genome: Iterable[str]) -> dict[str, str]:
    """What a reader calls each chromosome: 7 for chr7, and X for the code 23."""
    keys = chromosome_keys(genome)
    return {name: key if key in ("X", "Y") else short_name(name) for name, key in keys.items()}


def find_chromosome(name: str, genome: Iterable[str]) -> str | None:
    """The genome's own name for a chromosome, however it is spelt."""
    keys, plain = chromosome_keys(genome), plain_name(name)
    for wanted in (plain, chromosome_keys([name])[name]):
        for name_there, key in keys.items():
            if wanted == plain_name(name_there) or (wanted == key and not plain.isdigit()):
                return name_there
    return None


def find_chromosomes(names: Iterable[str], genome: list[str]) -> list[str]:
    """The chromosomes that a user named, in genome order."""
    matches = {name: find_chromosome(name, genome) for name in names}
    if unknown := [name for name, match in matches.items() if match is None]:
        raise InputError(f"No chromosome {listing(unknown)}. Choose from {listing(genome, 30)}.")
    return [name for name in genome if name in matches.values()]


def in_genome_order(names: Iterable[str]) -> list[str]:
    """1, 2 ... 10, then the sex chromosomes, the mitochondrion, and unplaced contigs."""
    keys = chromosome_keys(names)
    roman = "II" in keys.values()

    def rank(name: str) -> tuple[int, list[tuple[int, str]], str]:
        key = keys[name]
        if roman and key in ROMAN:
            return 0, [(ROMAN.index(key), "")], name
        if key in NOT_AUTOSOMES:
            return 1, [(NOT_AUTOSOMES.index(key), "")], name
        return 0 if re.fullmatch("[0-9]+[A-Z]?", key) else 2, natural_key(key), name

    return sorted(keys, key=rank)


def contigs(names: Iterable[str]) -> list[str]:
    """Unplaced, alternate and viral sequences: all that are not named as chromosomes are.

    A genome that has only such names has none.
    """
    keys = chromosome_keys(names)
    numbered = {key for key in keys.values() if re.fullmatch(NUMBERED, key) or key in ROMAN}
    others = [name for name, key in keys.items() if key not in {*numbered, *NOT_AUTOSOMES}]
    return others if numbered - {"X"} else []


def autosomes(names: Iterable[str]) -> list[str]:
    keys = chromosome_keys(names)
    tenth, others = "X" if "IX" in keys.values() else None, set(contigs(keys))  # as in yeast
    ordinary = (name for name, key in keys.items() if key not in NOT_AUTOSOMES or key == tenth)
    return [name for name in ordinary if name not in others]


def autosomes_or_all(names: list[str]) -> list[str]:
    """The chromosomes that stand for the genome, when something is estimated from it."""
    return autosomes(names) or names


def sex_chromosomes(names: Iterable[str]) -> dict[str, str]:
    """The genome's own names for those of X and Y that it has."""
    keys = chromosome_keys(names)
    ordinary = autosomes(keys)
    return {key: name for name, key in keys.items() if key in ("X", "Y") and name not in ordinary}


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts S2 before S10."""
    parts = re.findall("([0-9]{1,18})|([^0-9]+)", text.casefold())
    return [(int(number), "") if number else (10**18, word) for number, word in parts]
