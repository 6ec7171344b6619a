"""The files that settings name, beside the forecast: those of shifts, groups and queues."""

from collections.abc import Callable
from typing import TypeVar

from ..model.errors import InputError
from ..model.notes import Note
from .study import Study

_Contents = TypeVar("_Contents")


def read_side_file(
    study: Study, name: str, read: Callable[..., tuple[_Contents, list[Note]]]
) -> tuple[_Contents, list[Note]]:
    """What `read` finds in the file of this setting. Its notes name that file's own settings."""
    source = getattr(study, name)
    if hasattr(source, "getvalue"):  # An upload may serve several jobs, or hold several sheets.
        source.seek(0)
    own = {"sheet": f"{name}_sheet", "columns": f"{name}_columns"}
    sheet, columns = (getattr(study, setting) for setting in own.values())
    try:
        contents, notes = read(source, sheet, study.encoding, dict(columns or ()), study.decimal)
    except InputError as error:
        raise InputError(error.note.renamed(own)) from None
    return contents, [note.renamed(own) for note in notes]
