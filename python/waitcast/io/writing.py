"""Results as CSV and JSON text, and text as a file that is whole or not there."""

import csv
import io
import json
import math
import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ..model.errors import InputError

Columns = Mapping[str, Sequence[Any]]
"""Equally long columns by name. NaN stands for an empty cell."""


def csv_text(columns: Columns, decimals: Mapping[str, int]) -> str:
    """Numbers have their column's `decimals`, or else every digit, so that they read back alike."""
    cells = [[_cell(v, decimals.get(name)) for v in values] for name, values in columns.items()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def records(columns: Columns) -> list[dict[str, Any]]:
    """The columns as a dictionary for each row."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON, with null for what is absent or endless, and a line for each item of a list."""

    def member(value: Any) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"    {json.dumps(_finite(v))}" for v in value) + "\n  ]"
        return json.dumps(_finite(value), indent=2).replace("\n", "\n  ")

    members = (f"  {json.dumps(name)}: {member(value)}" for name, value in document.items())
    return "{\n" + ",\n".join(members) + "\n}\n"


def check_destination(path: Path, source: Path | None) -> None:
    """Refuse, before any work is done, a file that should not or cannot be written."""
    try:
        if source is not None and path.exists() and source.exists() and path.samefile(source):
            raise InputError(f"{path} is the input file. Give the output another name.")
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise InputError(f"{path}: the folder {path.parent} does not exist.")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"{path}: there is no permission to write it.")
    except OSError as error:
        raise _unwritable(path, error) from None


def write_whole(path: Path, text: str) -> None:
    """Write beside the file and then take its place, so that a failure leaves it as it was."""
    try:
        if path.exists() and not path.is_file():  # A device or a pipe must not be replaced.
            path.write_text(text, encoding="utf-8")
            return
        target = path.resolve()
        draft = target.with_name(f".waitcast-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("x", encoding="utf-8", newline="") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written ({error.strerror}).")


def _cell(value: object, decimals: int | None) -> object:
    if isinstance(value, bool):
        return int(value)
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return ""
    return repr(value).removesuffix(".0") if decimals is None else f"{value:.{decimals}f}"


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
