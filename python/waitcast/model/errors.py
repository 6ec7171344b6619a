"""The errors and warnings that users see."""

import importlib
from types import ModuleType
from typing import Any, TypeVar

from .notes import Note, Place

_Error = TypeVar("_Error", bound="InputError")


class InputError(ValueError):
    """Bad input, input past a limit, or a model that the chosen method cannot treat."""

    note: Note
    """What is wrong, as a code, values, a setting and a place."""

    def __init__(self, *args: object) -> None:
        note = args[0] if args and isinstance(args[0], Note) else None
        super().__init__(*([str(note)] if note else args))
        self.note = note or Note("error", "bad-input", "{text}", {"text": str(self)})

    @classmethod
    def of(
        cls: type[_Error], code: str, template: str, /, place: Place | None = None, **values: Any
    ) -> _Error:
        """An error with a `Note` of this code, template and values."""
        return cls(Note("error", code, template, values, place))


class NoRegimeError(InputError):
    """The queue grows without end, so it has no steady or periodic start."""


class OvertimeWarning(UserWarning):
    """Overtime, the work after shifts have ended, adds more than 2% to the server time."""


def require_extra(module: str, extra: str) -> ModuleType:
    """An optional package, or an error that says how to install it."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        raise ImportError(
            f'This needs {error.name}. In the waitcast folder, run: pip install ".[{extra}]"'
        ) from error
