"""Live predictors on disk: a snapshot of each, and the requests that it has taken since.

A write has reached the operating system before it returns, so it outlasts the server's death. It
is not flushed to the disk each time, so a power cut can lose the last ones, but damages nothing.
"""

import sqlite3
from pathlib import Path

from ..model.errors import InputError
from ..model.notes import Place

FILE_NAME = "predictors.sqlite"
_VERSION = 1
_TABLES = f"""
BEGIN;
CREATE TABLE snapshots (name TEXT PRIMARY KEY, state TEXT NOT NULL);
CREATE TABLE requests (number INTEGER PRIMARY KEY, name TEXT NOT NULL, body BLOB NOT NULL);
PRAGMA user_version = {_VERSION};
COMMIT;
"""


class Journal:
    def __init__(self, folder: Path) -> None:
        self.place = Place(str(folder / FILE_NAME))
        try:
            folder.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(folder / FILE_NAME, timeout=1, isolation_level=None)
            # Each request rewrites a page, so small pages are quicker.
            self._database.execute("PRAGMA page_size = 1024")
            # The lock is held until the end, which keeps a second server out.
            for pragma in (
                "locking_mode = EXCLUSIVE",
                "journal_mode = WAL",
                "synchronous = NORMAL",
            ):
                self._database.execute(f"PRAGMA {pragma}")
            [version] = self._database.execute("PRAGMA user_version").fetchone()
            if version == 0:
                self._database.executescript(_TABLES)
        except (OSError, sqlite3.Error) as error:
            if hasattr(self, "_database"):
                self.close()
            raise InputError.of(
                "state-unusable",
                "it cannot be used ({reason}). Stop any other server that has it, or give another "
                "{@state}.",
                self.place,
                reason=getattr(error, "strerror", None) or str(error),
            ) from None
        if version > _VERSION:
            self.close()
            template = "it is of version {version}, and this waitcast reads {known}. Upgrade it."
            raise InputError.of(
                "state-version", template, self.place, version=version, known=_VERSION
            )

    def names(self) -> list[str]:
        return [name for [name] in self._database.execute("SELECT name FROM snapshots")]

    def read(self, name: str) -> tuple[str, list[bytes]]:
        """The snapshot, and the bodies of the later requests in order."""
        snapshot = self._database.execute("SELECT state FROM snapshots WHERE name = ?", [name])
        query = "SELECT body FROM requests WHERE name = ? ORDER BY number"
        return snapshot.fetchone()[0], [body for [body] in self._database.execute(query, [name])]

    def append(self, name: str, body: bytes) -> None:
        self._database.execute("INSERT INTO requests (name, body) VALUES (?, ?)", [name, body])

    def replace(self, name: str, state: str | None) -> None:
        """In one step, a new snapshot for all that was kept. None removes the predictor."""
        with self._database:
            self._database.execute("BEGIN")
            self._database.execute("DELETE FROM requests WHERE name = ?", [name])
            self._database.execute("DELETE FROM snapshots WHERE name = ?", [name])
            if state is not None:
                self._database.execute("INSERT INTO snapshots VALUES (?, ?)", [name, state])

    def close(self) -> None:
        self._database.close()
