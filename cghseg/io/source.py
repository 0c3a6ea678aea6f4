"""Opening an input: a file, a pipe or a DataFrame, recognised by its content."""

import codecs
import gzip
import hashlib
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from cghseg.cohort import Source
from cghseg.errors import InputError, warn
from cghseg.io import options as limits
from cghseg.io.frames import frame_table, parquet_table
from cghseg.io.options import ReadOptions
from cghseg.io.table import HeaderTest, Table
from cghseg.io.text import text_table

Input: TypeAlias = str | os.PathLike[str] | pd.DataFrame | IO[Any]

CHUNK = 1 << 20
FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook. Save it as .xlsx or as text",
    b"BZh91AY": "compressed with bzip2. Decompress it, or use gzip",
    b"\xfd7zXZ": "compressed with xz. Decompress it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd. Decompress it, or use gzip",
}
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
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
            from cghseg.io.workbook import workbook_table

            table = workbook_table(stream, name, is_header, options.worksheet)
        else:
            packed = start.startswith(b"\x1f\x8b")
            data = _gunzip(stream, name) if packed else _read(stream, name, limits.MOST_BYTES)
            data, notes = _to_utf8(data, name, options.encoding)
            table = text_table(data, name, is_header, ragged)
            table = replace(
                table, format="gzip, " * packed + table.format, notes=notes + table.notes
            )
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
    chunks, size, unbroken = [], 0, 0
    while chunk := stream.read(CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        limits.check_expansion(name, packed, size)
        last = max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
        unbroken = unbroken + len(chunk) if last < 0 else len(chunk) - last
        binary = not text and chunks[0].startswith(b"PAR1")
        if unbroken > limits.LONGEST_LINE and not binary:
            line = 1 + sum(chunk.count(b"\n") for chunk in chunks)
            raise InputError(
                f"{name}, line {line}: it is longer than the limit of "
                f"{limits.LONGEST_LINE >> 20} MiB. Give a table with one row for each probe."
            )
    return b"".join(chunks)


def _gunzip(stream: IO[bytes], name: str) -> bytes:
    packed = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    try:
        return _read(gzip.GzipFile(fileobj=stream), name, packed)
    except (EOFError, OSError, zlib.error):
        raise InputError(f"{name}: the gzip file is truncated or damaged. Copy it again.") from None


def _to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, list[str]]:
    """The text as UTF-8 with plain line feeds, and a note if its encoding was a guess."""
    notes = []
    encoding = next((e for mark, e in MARKS.items() if data.startswith(mark)), encoding)
    if not encoding and data[:200].count(0) > len(data[:200]) / 3:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    if encoding or not data.isascii():
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeError as error:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            if encoding:
                raise InputError(
                    f"{name}, line {line}: this is not valid {encoding}. The file may be "
                    "truncated; if it is whole, give its --encoding."
                ) from None
            text = data.decode("cp1252", errors="backslashreplace")
            notes = [warn(f"{name}, line {line}: not UTF-8, so read as cp1252. If names look "
                          "wrong, give the --encoding.")]  # fmt: skip
        data = text.lstrip("\ufeff").encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if (nul := data.find(0)) >= 0:
        line = data.count(b"\n", 0, nul) + 1
        raise InputError(f"{name}, line {line}: a NUL byte. Give text, gzip, xlsx or Parquet.")
    return data.removesuffix(b"\x1a"), notes
