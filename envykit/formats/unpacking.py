"""From a path to bytes: the one place where files are opened and decompressed."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from envykit.errors import InputError
from envykit.formats.limits import limit_on, require_within

Stream = IO[bytes] | io.BufferedIOBase

ZIP = b"PK\x03\x04"
_GZIP = b"\x1f\x8b"
_CHUNK = 1 << 20
#: Deflate cannot shrink data by more, so a larger claim in a gzip trailer is damage.
_BEST_COMPRESSION = 1032
_MOST_LAYERS = 3
_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Stream]] = {
    _GZIP: gzip.open,
    rb"BZh[1-9](?:1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00|\]\x00\x00": lzma.open,
}
_UNREAD = {b"\x28\xb5\x2f\xfd": "Zstandard", b"7z\xbc\xaf": "7-Zip", b"Rar!\x1a": "RAR"}
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}


def read_bytes(path: str) -> bytes:
    """`-` is standard input. A workbook is left zipped, once its unzipped size is checked."""
    with _failures_explained():
        if path == "-":
            data = _within_limit(sys.stdin.buffer)
        else:
            with open(path, "rb") as stream:
                require_within("bytes", os.fstat(stream.fileno()).st_size)
                data = _within_limit(stream)
        for _ in range(_MOST_LAYERS + 1):
            if (inner := _unpacked(data)) is None:
                return data
            data = inner
    raise InputError(f"it is compressed more than {_MOST_LAYERS} times over; unpack it first")


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except EOFError:
        cause = "the compressed data ends too early; is it truncated?"
        raise InputError(cause, "end of file") from None
    except zipfile.BadZipFile:
        cause = "this workbook or archive is damaged; save the sheet as CSV, or unpack it"
        raise InputError(cause) from None
    # zipfile raises RuntimeError for a password or an unknown method.
    except (OSError, ValueError, RuntimeError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}") from None


def _unpacked(data: bytes) -> bytes | None:
    if data.startswith(ZIP):
        return _only_member(zipfile.ZipFile(io.BytesIO(data)))
    if data.startswith(_GZIP):
        claimed = int.from_bytes(data[-4:], "little")
        require_within("bytes", claimed if claimed <= _BEST_COMPRESSION * len(data) else 0)
    for start, opened in _COMPRESSIONS.items():
        if re.match(start, data):
            return _within_limit(opened(io.BytesIO(data)))
    for start, name in _UNREAD.items():
        if data.startswith(start):
            raise InputError(f"{name} is not read; unpack it, or use gzip, bzip2, xz or zip")
    return None


def _only_member(archive: zipfile.ZipFile) -> bytes | None:
    require_within("bytes", sum(member.file_size for member in archive.infolist()))
    if _WORKBOOK_PARTS.intersection(archive.namelist()):
        # A part that is larger than it claims fails its checksum here.
        if archive.testzip() is not None:
            raise zipfile.BadZipFile
        return None
    files = [m for m in archive.infolist() if not m.is_dir() and "__MACOSX/" not in m.filename]
    if len(files) != 1:
        raise InputError(f"the archive holds {len(files)} files; unpack it, and give one")
    return _within_limit(archive.open(files[0]))


def _within_limit(stream: Stream) -> bytes:
    data = bytearray()
    while len(data) <= limit_on("bytes") and (chunk := stream.read(_CHUNK)):
        data += chunk
    require_within("bytes", len(data))
    return bytes(data)
