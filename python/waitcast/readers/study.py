"""The stored form of a study, from its own file or from a result that carries it."""

import json
import os
from pathlib import Path

from ..model.errors import InputError
from ..model.notes import Place

_MOST_BYTES = 500_000_000


def read_study(path: str | os.PathLike[str]) -> object:
    """As it stands in the file, which may hold anything: `Study.from_dict` checks it."""
    place = Place(os.fspath(path))
    try:
        with Path(path).open("rb") as file:
            content = file.read(_MOST_BYTES)
    except OSError as error:
        template = "it cannot be read ({reason})."
        raise InputError.of("cannot-read", template, place, reason=error.strerror) from None
    try:
        stored = _in_workbook(place, content) if content.startswith(b"PK") else json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError.of(
            "not-a-study",
            "this is not JSON ({reason}). Mend it, or make a study with {@save_study}.",
            place._replace(row=error.lineno),
            reason=error.msg,
        ) from None
    except InputError:
        raise
    except (ValueError, RecursionError):
        return None
    is_result = isinstance(stored, dict) and "format" not in stored
    return stored.get("study") if is_result else stored


def _in_workbook(place: Place, content: bytes) -> dict[str, object]:
    from .formats.workbook import read_sheets

    sheets = read_sheets(place.source, content)
    rows = next((sheet.rows for sheet in sheets if sheet.name == "Study"), [])
    texts: dict[str, str] = {}
    for name, *cells in rows[1:]:
        if cells:  # A long value runs on over several rows.
            texts[name] = texts.get(name, "") + cells[0]
    return {name: json.loads(text) for name, text in texts.items()}
