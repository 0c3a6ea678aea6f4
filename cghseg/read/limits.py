"""The limits on the size of any input file."""

from cghseg.errors import InputError

MOST_PROBES = 20_000_000
MOST_SAMPLES = 20_000
MOST_CELLS = 4_000_000_000
MOST_COLUMNS = 5 * MOST_SAMPLES
MOST_LINES = 250_000_000  # a long table has one for each sample and probe
LONGEST_LINE = 4 << 20  # bytes
MOST_BYTES = 8 << 30  # of text, once decompressed
MOST_EXPANSION = 200  # Real tables compress about fivefold.


def check_size(name: str, probes: int, samples: int) -> None:
    sizes = {"probes": probes, "samples": samples, "values": probes * samples}
    for (what, count), most in zip(sizes.items(), (MOST_PROBES, MOST_SAMPLES, MOST_CELLS)):
        if count > most:
            raise InputError(f"{name}: {count:,} {what} is over the limit of {most:,}. Split it.")


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    if unpacked > min(MOST_BYTES, max(MOST_EXPANSION * packed, 64 << 20)):
        raise InputError(
            f"{name}: its text is over the limit of {MOST_BYTES >> 30} GiB, or of {MOST_EXPANSION} "
            "times its compressed size. If it is a real table, save it as Parquet."
        )
