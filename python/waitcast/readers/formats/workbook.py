"""A workbook's sheets as rows of text.

python-calamine lays each sheet out in full, and ends the process if the memory runs out. A few
kilobytes can ask for gigabytes: by one far cell, or by one long text that many cells share. So it
runs in a process of its own, with a limit on its memory.
"""

import io
import os
import pickle
import subprocess
import sys
import zipfile
import zlib
from itertools import chain
from pathlib import Path

from ...model.errors import InputError
from .. import limits
from ..table import Row
from .content import ZIP
from .typed import text_rows

_DAMAGED = "cannot be read as a workbook: it is damaged, has a password, or is another kind of file"
_TOO_LARGE = (
    f"the workbook is damaged, or past the limit of {limits.MOST_WORKBOOK_CELLS:,} cells or "
    f"{limits.MOST_ROWS:,} rows. Delete any stray cells far below or beside the table"
)
_CHUNK = 1 << 20


def read_sheets(source: str, content: bytes) -> dict[str, tuple[list[Row], list[int]]]:
    """For each sheet with cells, the rows that hold anything, and their numbers."""
    if content.startswith(ZIP):
        _check_archive(source, content)
    sheets = {}
    for name, batches in _unpack(source, content):
        rows, numbers = text_rows(chain.from_iterable(map(pickle.loads, batches)))
        if rows:
            sheets[name] = rows, numbers
    if not sheets:
        raise InputError(f"{source}: every sheet is empty.")
    return sheets


def _check_archive(source: str, content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check(source, size, limits.MOST_UNPACKED_BYTES, "bytes once it is unpacked")
            # A member that is longer than it says fails its checksum.
            for member in archive.infolist():
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                with archive.open(member) as file:
                    while file.read(_CHUNK):
                        pass
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError):
        raise InputError(f"{source}: {_DAMAGED}. Save it again, or as CSV.") from None


def _unpack(source: str, content: bytes) -> list[tuple[str, list[bytes]]]:
    script = Path(__file__).with_name("unpack.py")
    try:
        child = subprocess.run(
            [sys.executable, script, str(limits.MOST_ROWS), str(limits.MOST_WORKBOOK_CELLS)],
            input=content,
            capture_output=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
            check=False,
        )
    except OSError as error:
        raise InputError(f"{source}: the workbook reader did not start ({error}).") from None
    if child.returncode:
        raise InputError(f"{source}: {_TOO_LARGE}, or save the table as CSV.")
    sheets: list[tuple[str, list[bytes]]] | Exception = pickle.loads(child.stdout)
    if isinstance(sheets, ImportError):
        raise sheets
    if isinstance(sheets, Exception):
        raise InputError(f"{source}: {_DAMAGED}. Save it again, or as CSV.")
    return sheets
