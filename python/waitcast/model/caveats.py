"""`caveats`: the notes of a result in the model's own units, as plain sentences.

In the first release these results held only the sentences. Users may still set them, replace them,
and load the pickles of that release.
"""

from collections.abc import Iterable
from functools import wraps
from typing import Any, TypeVar

from .notes import Note, assumption, sentences

_Class = TypeVar("_Class", bound=type)


class Caveated:
    """The base of what has `notes` and `caveats`."""

    notes: tuple[Note, ...]

    @property
    def caveats(self) -> tuple[str, ...]:
        """The `notes`, as plain sentences."""
        return sentences(self.notes)

    @caveats.setter
    def caveats(self, texts: Iterable[str]) -> None:
        self.notes = _as_notes(texts, self.notes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if "caveats" in state:
            vars(self)["notes"] = _as_notes(vars(self).pop("caveats"))


def takes_caveats(cls: _Class) -> _Class:
    """Let a dataclass take `caveats` for its `notes`, and so `dataclasses.replace` too."""
    initialise = vars(cls)["__init__"]

    @wraps(initialise)
    def __init__(self: Any, *args: Any, caveats: Iterable[str] | None = None, **given: Any) -> None:
        if caveats is not None:
            given["notes"] = _as_notes(caveats, given.get("notes", ()))
        initialise(self, *args, **given)

    cls.__init__ = __init__  # type: ignore[misc]
    return cls


def _as_notes(texts: Iterable[str], known: Iterable[Note] = ()) -> tuple[Note, ...]:
    """The sentence of a known note keeps its code and values."""
    by_text = {str(note): note for note in known}
    return tuple(by_text.get(text) or assumption("caveat", "{text}", text=text) for text in texts)
