"""From a path to lines of text: the one place where files are opened and decoded."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from typing import BinaryIO

from envykit.errors import InputError
from envykit.formats.limits import limit_on, require_within

_CHUNK = 1 << 20


def read_text(path: str) -> str:
    """`-` is standard input. Takes gzip, and UTF-8, UTF-16 or UTF-32."""
    try:
        if path == "-":
            data = _read_within_limit(sys.stdin.buffer)
        else:
            with open(path, "rb") as stream:
                data = _read_within_limit(stream)
        if data.startswith(b"\x1f\x8b"):
            data = _read_within_limit(gzip.GzipFile(fileobj=io.BytesIO(data)))
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"byte 0x{data[error.start]:02x} is not valid {error.encoding}, and the file does not "
            "say which code page it uses; save it as UTF-8",
            f"line {line}",
        ) from None
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff")).rstrip("\x1a")


def _read_within_limit(stream: io.BufferedIOBase | BinaryIO) -> bytes:
    data = bytearray()
    while len(data) <= limit_on("bytes") and (chunk := stream.read(_CHUNK)):
        data += chunk
    require_within("bytes", len(data))
    return bytes(data)


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Every format starts with an ASCII character, which UTF-16 pairs with a zero byte.
    return {0: "utf-16-be", 1: "utf-16-le"}.get(data[:2].find(0), "utf-8")


def numbered_lines(text: str) -> Iterator[tuple[str, str]]:
    """The place and stripped content of each line that is not blank."""
    for number, line in enumerate(text.split("\n"), 1):
        if stripped := line.strip():
            yield f"line {number}", stripped


def whole_number(word: str, place: str, *, signed: bool = False) -> int:
    if not re.fullmatch(r"[+-]?[0-9]{1,30}" if signed else r"[0-9]{1,30}", word.strip()):
        raise InputError(f"expected a whole number, found {word.strip()[:40]!r}", place)
    return int(word)
