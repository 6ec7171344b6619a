"""The bytes of a file or of standard input."""

import os
import sys
from typing import BinaryIO

from ...model.errors import InputError
from .. import limits

ZIP = b"PK\x03\x04"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_OTHER_FORMATS = {b"\x1f\x8b": "a gzip archive", b"%PDF": "a PDF", b"PAR1": "a Parquet file"}
_CHUNK = 1 << 20


def read_content(path: str | os.PathLike[str]) -> tuple[str, bytes]:
    """What messages call the source, and its bytes. "-" is standard input."""
    name = os.fsdecode(path)
    try:
        if name == "-":
            name = "standard input"
            content = _standard_input(name)
        else:
            with open(name, "rb") as file:
                limits.check(name, os.fstat(file.fileno()).st_size, limits.MOST_BYTES, "bytes")
                content = _read(name, file)
    except FileNotFoundError:
        raise InputError(f"{name}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read ({error.strerror}).") from None
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{name}: this is {kind}. Save the table as CSV or as a workbook.")
    return name, content


def is_workbook(content: bytes) -> bool:
    """By the first bytes, since exports often bear the wrong extension."""
    return content.startswith((ZIP, _OLD_WORKBOOK))


def _standard_input(name: str) -> bytes:
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError('"-" reads standard input, but nothing is piped in. Name a file.')
    if not hasattr(sys.stdin, "buffer"):
        return sys.stdin.read(limits.MOST_BYTES).encode()
    return _read(name, sys.stdin.buffer)


def _read(name: str, file: BinaryIO) -> bytes:
    """A pipe does not tell its size, and may never end."""
    chunks: list[bytes] = []
    size = 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        limits.check(name, size, limits.MOST_BYTES, "bytes")
    return b"".join(chunks)
