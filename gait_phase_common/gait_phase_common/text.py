"""Decoding text as people's editors and spreadsheets save it."""

import codecs
import io
import re
from pathlib import Path
from typing import IO, Any

from gait_phase_common.errors import InputError

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UNDECODED = re.compile("[\udc80-\udcff]")


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, Latin text in UTF-16 shows as a zero in every second byte.
    for zeros, letters, encoding in ((start[1::2], start[::2], "utf-16-le"), (start[::2], start[1::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return encoding
    return None


def decode(binary: IO[bytes] | Any) -> io.TextIOWrapper:
    """Read a seekable stream as text, with every kind of line end as a newline.

    Nothing marks a legacy code page, so bytes that are not UTF-8 are kept as they are: see `is_undecoded`.
    """
    encoding = _wide_encoding(binary.read(64))
    binary.seek(0)
    return io.TextIOWrapper(binary, encoding or "utf-8-sig", errors="replace" if encoding else "surrogateescape")


def is_undecoded(text: str) -> bool:
    """Whether `text` holds bytes of an unknown code page."""
    return _UNDECODED.search(text) is not None


def as_western(text: str) -> str:
    """Read the bytes of an unknown code page as Windows-1252: right for the signs in units, and always printable."""
    return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)


def read_text(path: Path, limit_characters: int = 1_000_000) -> str:
    """The whole of a small text file, decoded as by `decode`."""
    try:
        with path.open("rb") as file:
            data = file.read(4 * limit_characters + 8)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from error
    text = decode(io.BytesIO(data)).read()
    if len(text) > limit_characters:
        raise InputError(f"{path}: is longer than the limit of {limit_characters:,} characters")
    return text
