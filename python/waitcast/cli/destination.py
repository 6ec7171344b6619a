"""Where the answer goes, and in which format."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from ..io.writing import check_destination, write_whole
from ..model.errors import InputError
from . import console

_FORMAT_OF_EXTENSION = {".csv": "csv", ".json": "json", ".txt": "table"}


@dataclass(frozen=True)
class Destination:
    format: str
    path: Path | None
    """None for standard output."""

    @classmethod
    def checked(cls, format: str | None, path: Path | None, source: Path | None) -> "Destination":
        if path is None or str(path) == "-":
            return cls(format or "table", None)
        check_destination(path, source)
        implied = _FORMAT_OF_EXTENSION.get(path.suffix.lower())
        if format and implied and format != implied:
            raise InputError(f"--format {format} does not suit the name {path}. Change either.")
        if chosen := format or implied:
            return cls(chosen, path)
        raise InputError(f"{path}: end the name with .csv, .json or .txt, or give --format.")

    def deliver(self, text: str, warnings: Sequence[str] = ()) -> None:
        """Give the answer below the assumptions, and warn last, where it will be seen."""
        console.print_remark("")
        if self.path is None:
            console.print_data(text)
        else:
            write_whole(self.path, click.unstyle(text))
            console.print_remark(f"Wrote {self.path}.")
        console.print_warnings(warnings)
