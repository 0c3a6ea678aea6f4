"""What a user may say about a file, and the limits on any file."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass

from cghseg.errors import InputError, listing

MOST_PROBES = 20_000_000
MOST_SAMPLES = 20_000
MOST_CELLS = 4_000_000_000
MOST_COLUMNS = 5 * MOST_SAMPLES
MOST_LINES = 250_000_000  # a long table has one for each sample and probe
LONGEST_LINE = 4 << 20  # bytes
MOST_BYTES = 8 << 30  # of text, once decompressed
MOST_EXPANSION = 200  # Real tables compress about fivefold.

PLACE_OPTIONS = {"chrom_column", "position_column", "position_unit"}
SCALES = ("log2", "log10", "ratio", "copy-number")
UNITS = {"bp": 1, "kb": 1_000, "mb": 1_000_000}


@dataclass(frozen=True)
class ReadOptions:
    """See `read_cohort`."""

    chrom_column: str | None = None
    position_column: str | None = None
    probe_column: str | None = None
    sample_column: str | None = None
    value_columns: Sequence[str] = ()
    ignore_columns: Sequence[str] = ()
    scale: str | None = None
    position_unit: str | None = None
    tumour_dye: str | None = None
    encoding: str | None = None
    worksheet: str | None = None
    reverse: bool | None = None

    def __post_init__(self) -> None:
        choices = {"scale": SCALES, "position_unit": tuple(UNITS), "tumour_dye": ("red", "green")}
        for name, allowed in choices.items():
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, str(given).lower())
                if getattr(self, name) not in allowed:
                    option = name.replace("_", "-")
                    raise InputError(
                        f"--{option} must be one of {listing(allowed)}; got {given!r}."
                    )
        for name in ("value_columns", "ignore_columns"):
            given = getattr(self, name) or ()
            object.__setattr__(self, name, (given,) if isinstance(given, str) else tuple(given))
        try:
            codecs.decode(b"", self.encoding or "utf-8").strip("")
        except (LookupError, TypeError, ValueError):
            raise InputError(f"Unknown --encoding {self.encoding!r}. Try cp1252.") from None


def check_size(name: str, probes: int, samples: int) -> None:
    for count, most, what in (
        (probes, MOST_PROBES, "probes"),
        (samples, MOST_SAMPLES, "samples"),
        (probes * samples, MOST_CELLS, "values"),
    ):
        if count > most:
            raise InputError(f"{name}: {count:,} {what} is over the limit of {most:,}. Split it.")


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > min(MOST_BYTES, max(MOST_EXPANSION * packed, 64 << 20)):
        raise InputError(
            f"{name}: its text is over the limit of {MOST_BYTES >> 30} GiB, or of {MOST_EXPANSION} "
            "times its compressed size. If it is a real table, save it as Parquet."
        )
