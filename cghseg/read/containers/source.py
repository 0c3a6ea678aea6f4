"""Opening an input: a file, a pipe or a DataFrame, recognised by its content."""

import gzip
import hashlib
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from cghseg.data.ratios import Source
from cghseg.errors import InputError
from cghseg.options import ReadOptions
from cghseg.read import limits
from cghseg.read.containers.decoding import to_utf8
from cghseg.read.containers.frames import frame_table
from cghseg.read.containers.parquet import parquet_table
from cghseg.read.containers.soft import is_soft, soft_table
from cghseg.read.containers.table import HeaderTest, Table
from cghseg.read.containers.text import text_table
from cghseg.read.containers.wig import is_wig, wig_table

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame | IO[Any]

CHUNK = 1 << 20
FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook. Save it as .xlsx or as text",
    b"\x3b\x01\x00\x00": "a binary Affymetrix file. Export log2 ratios as text with ChAS or APT",
    b"\x40\x00\x00\x00\x04": "a CEL file of raw intensities. Make log2 ratios with ChAS or APT",
    b"IDAT": "an IDAT file of raw intensities. Export Log R Ratios with GenomeStudio",
    b"\x26\xfc\x8f\x88": "a bigWig file. Convert it with bigWigToBedGraph",
    b"\x89HDF": "an HDF5 file, as of GATK's counts. Write TSV, and give --scale counts",
    b"BZh91AY": "compressed with bzip2. Decompress it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Decompress it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Decompress it, or use gzip",
}


def open_table(
    given: Input, is_header: HeaderTest, options: ReadOptions, ragged: bool = False
) -> tuple[Table, Source]:
    """The table whose header passes the test; failing that, the table without a header.

    If `ragged`, rows of text may leave out empty cells at their end.
    """
    if isinstance(given, pd.DataFrame):
        return frame_table(given), Source("DataFrame", None, "DataFrame")
    with _stream(given) as (stream, name, path):
        start = stream.read(8)
        stream.seek(0)
        for magic, kind in FOREIGN.items():
            if start.startswith(magic):
                raise InputError(f"{name}: this is {kind}.")
        if start.startswith(b"PAR1"):
            table = parquet_table(path or stream, name)
        elif start.startswith(b"PK\x03\x04"):
            from cghseg.read.containers.workbook import workbook_table  # slow to import

            table = workbook_table(stream, name, is_header, options.worksheet, ragged)
        else:
            packed = start.startswith(b"\x1f\x8b")
            data = _gunzip(stream, name) if packed else _read(stream, name, limits.MOST_BYTES)
            data, notes = to_utf8(data, name, options.encoding)
            if is_soft(data):
                table = soft_table(data, name)
            elif is_wig(data):
                table = wig_table(data, name)
            else:
                table = text_table(data, name, is_header, ragged)
            table.notes[:0] = notes
            if packed:
                table.format = f"gzip, {table.format}"
        stream.seek(0)
        digest = hashlib.file_digest(stream, "sha256").hexdigest()  # type: ignore[call-overload]
    return table, Source(Path(name).name, digest, table.format, path=path)


@contextmanager
def _stream(given: Any) -> Iterator[tuple[IO[bytes], str, Path | None]]:
    """A stream that can be read twice, its name, and its path if it is a regular file."""
    if hasattr(given, "read"):
        data = given.read()
        name = str(getattr(given, "name", "stream"))
        yield io.BytesIO(data.encode() if isinstance(data, str) else data), name, None
    elif not isinstance(given, str | os.PathLike):
        raise InputError(f"Cannot read a {type(given).__name__}. Give a path or a DataFrame.")
    elif given == "-":
        yield io.BytesIO(_read(sys.stdin.buffer, "stdin", limits.MOST_BYTES, False)), "stdin", None
    else:
        path = Path(given).expanduser()
        name = os.fsencode(given).decode(errors="replace")
        try:
            stream = path.open("rb")
        except OSError as error:
            raise InputError(f"{name}: {error.strerror}. Give the path of a table.") from None
        with stream:
            if stream.seekable() and path.is_file():
                yield stream, name, path.resolve()
            else:
                yield io.BytesIO(_read(stream, name, limits.MOST_BYTES, False)), name, None


def _read(stream: Any, name: str, packed: int, text: bool = True) -> bytes:
    """All of a stream, given up as soon as it passes a limit."""
    whole, unbroken, binary = io.BytesIO(), 0, False
    while chunk := stream.read(CHUNK):
        binary = binary or (not text and not whole.tell() and chunk.startswith(b"PAR1"))
        whole.write(chunk)
        limits.check_expansion(name, packed, whole.tell())
        last = chunk.rfind(b"\n")
        last = max(last, chunk.rfind(b"\r", last + 1))
        unbroken = unbroken + len(chunk) if last < 0 else len(chunk) - last
        if unbroken > limits.LONGEST_LINE and not binary:
            line = 1 + whole.getvalue().count(b"\n")
            raise InputError(
                f"{name}, line {line}: it is longer than the limit of "
                f"{limits.LONGEST_LINE >> 20} MiB. Give a table with one row for each probe."
            )
    return whole.getvalue()


def _gunzip(stream: IO[bytes], name: str) -> bytes:
    packed = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    try:
        return _read(gzip.GzipFile(fileobj=stream), name, packed)
    except (EOFError, OSError, zlib.error):
        raise InputError(f"{name}: the gzip file is truncated or damaged. Copy it again.") from None
