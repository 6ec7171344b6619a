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
from typing import NamedTuple

from ...model.errors import InputError
from ...model.notes import Place
from .. import limits
from ..table import Row
from .frames import text_rows

_CHUNK = 1 << 20


class Sheet(NamedTuple):
    name: str
    is_visible: bool
    rows: list[Row]
    """Those that hold anything."""
    row_numbers: list[int]


def read_sheets(source: str, content: bytes) -> list[Sheet]:
    """The sheets that have cells."""
    if content.startswith(b"PK"):
        _check_archive(source, content)
    sheets = [
        Sheet(name, is_visible, *text_rows(chain.from_iterable(map(pickle.loads, batches))))
        for name, is_visible, batches in _unpack(source, content)
    ]
    if not any(sheet.rows for sheet in sheets):
        raise InputError.of("empty-file", "every sheet is empty.", Place(source))
    return [sheet for sheet in sheets if sheet.rows]


def _damaged(source: str) -> InputError:
    return InputError.of(
        "damaged-workbook",
        "cannot be read as a workbook: it is damaged, has a password, or is another kind of file. "
        "Save it again, or as CSV.",
        Place(source),
    )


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
        raise _damaged(source) from None


def _unpack(source: str, content: bytes) -> list[tuple[str, bool, list[bytes]]]:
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
        problem = "the workbook reader did not start ({reason})."
        raise InputError.of("unreadable-file", problem, Place(source), reason=str(error)) from None
    if child.returncode:
        raise InputError.of(
            "past-limit",
            "the workbook is damaged, or past the limit of {cells:,} cells or {rows:,} rows. "
            "Delete any stray cells far below or beside the table, or save the table as CSV.",
            Place(source),
            cells=limits.MOST_WORKBOOK_CELLS,
            rows=limits.MOST_ROWS,
        )
    sheets: list[tuple[str, bool, list[bytes]]] | Exception = pickle.loads(child.stdout)
    if isinstance(sheets, ImportError):
        raise sheets
    if isinstance(sheets, Exception):
        raise _damaged(source)
    return sheets
