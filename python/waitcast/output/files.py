"""Files that are whole or not there, and never the input."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from ..model.errors import InputError
from ..model.notes import Listed, Place

FORMATS = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".html": "html", ".txt": "table"}
"""The format that each extension implies."""


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS:
        endings = Listed(list(FORMATS), "or")
        template = "end the name with {endings}."
        raise InputError.of("format-unknown", template, Place(str(path)), endings=endings)
    return FORMATS[path.suffix.lower()]


def check_destination(path: Path, sources: Iterable[Path]) -> None:
    """Refuse, before any work is done, a file that should not or cannot be written."""
    try:
        if any(_is_same(path, source) for source in sources):
            template = "{path} is the input file. Give the output another name."
            raise InputError.of("output-is-input", template, path=path)
        if path.is_dir():
            template = "{path} is a folder. Give the name of a file."
            raise InputError.of("output-is-folder", template, path=path)
        if not path.parent.is_dir():
            template = "the folder {folder} does not exist."
            raise InputError.of("no-folder", template, Place(str(path)), folder=path.parent)
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            template = "there is no permission to write it."
            raise InputError.of("no-permission", template, Place(str(path)))
    except OSError as error:
        raise _unwritable(path, error) from None


def write_whole(path: Path, content: str | bytes) -> None:
    """Write beside the file and then take its place, so that a failure leaves it as it was."""
    data = content.encode("utf-8", errors="replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():  # A device or a pipe must not be replaced.
            path.write_bytes(data)
            return
        target = path.resolve()
        draft = target.with_name(f".waitcast-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def _is_same(path: Path, source: Path) -> bool:
    try:
        if str(source) == "-":  # As in `waitcast staff - -o week.csv < week.csv`.
            return os.path.samestat(path.stat(), os.fstat(0))
        return path.samefile(source)
    except (OSError, ValueError):
        return False


def _unwritable(path: Path, error: OSError) -> InputError:
    template = "cannot be written ({reason})."
    return InputError.of("cannot-write", template, Place(str(path)), reason=error.strerror)
