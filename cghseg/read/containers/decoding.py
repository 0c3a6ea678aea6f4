"""From text in any encoding to UTF-8."""

import codecs

from cghseg.errors import InputError, warn

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def to_utf8(data: bytes, name: str, encoding: str | None) -> tuple[bytes, list[str]]:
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
