"""The live predictors of one server, by name. Only the event loop's thread uses them."""

import json
import re
import sqlite3
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..forecasting.live_wait import LiveWait
from ..forecasting.predictor import WaitPredictor
from ..model.errors import InputError
from ..model.wording import quoted
from .journal import Journal
from .replies import RefusalError, parsed

NAME = re.compile("[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
# This bounds the disk that a predictor takes, and the time to replay it at the start.
_BYTES_A_SNAPSHOT = 2_000_000


class Predictors:
    def __init__(self, folder: Path | None, most: int) -> None:
        """Without a folder, they last only as long as the server."""
        self._most = most
        self._journal = Journal(folder) if folder else None
        self._by_name: dict[str, WaitPredictor] = {}
        self._journalled: dict[str, int] = {}
        if self._journal is not None:
            try:
                for name in self._journal.names():
                    self._restore(self._journal, name)
            except InputError as error:
                self._journal.close()
                raise InputError(error.note.at(self._journal.place)) from None

    def close(self) -> None:
        """With fresh snapshots, so that a later release need replay nothing."""
        if self._journal is not None:
            for name in [name for name, size in self._journalled.items() if size]:
                self._journal.replace(name, self._by_name[name].to_json())
            self._journal.close()

    def get(self, name: str) -> WaitPredictor:
        if name not in self._by_name:
            template = "There is no predictor called {name}."
            raise RefusalError(404, "no-such-predictor", template, name=quoted(name))
        return self._by_name[name]

    def create(self, name: str, head_start: Any) -> WaitPredictor:
        """To create it again with the same head starts changes nothing."""
        predictor = WaitPredictor(head_start)
        if name not in self._by_name:
            self._check_room_for(name)
            self._keep(name, predictor)
        elif self._by_name[name].head_start != predictor.head_start:
            template = "{name} has other head starts. Delete it first, or use another name."
            raise RefusalError(409, "predictor-exists", template, name=quoted(name))
        return self._by_name[name]

    def delete(self, name: str) -> None:
        self.get(name)
        self._write(name, lambda journal: journal.replace(name, None))
        del self._by_name[name], self._journalled[name]

    def apply(self, name: str, body: bytes) -> tuple[list[Any], LiveWait]:
        """The ids of the calls that join, and their waits. The events are kept, all or none."""
        events, predictor = parsed(body), self._by_name.get(name)
        if predictor is None:
            self._check_room_for(name)
            predictor = WaitPredictor()
        waits = predictor.apply(events)
        if name not in self._by_name or self._journalled[name] > _BYTES_A_SNAPSHOT:
            self._keep(name, predictor)
        elif self._journal is not None:
            self._write(name, lambda journal: journal.append(name, body))
            self._journalled[name] += len(body)
        return [event["call"] for event in events if event["event"] == "join"], waits

    def _check_room_for(self, name: str) -> None:
        if not NAME.fullmatch(name):
            template = "A predictor's name is up to 64 letters, digits, dots and dashes."
            raise InputError.of("bad-name", template)
        if len(self._by_name) >= self._most:
            template = "This server keeps up to {limit:,} predictors. Delete one."
            raise RefusalError(409, "too-many-predictors", template, limit=self._most)

    def _keep(self, name: str, predictor: WaitPredictor) -> None:
        self._write(name, lambda journal: journal.replace(name, predictor.to_json()))
        self._by_name[name], self._journalled[name] = predictor, 0

    def _write(self, name: str, write: Callable[[Journal], None]) -> None:
        if self._journal is None:
            return
        try:
            write(self._journal)
        except sqlite3.Error as error:
            if name in self._by_name:  # It has taken events that will not be acknowledged.
                self._restore(self._journal, name)
            template = "The state cannot be written ({reason}), so nothing was changed."
            raise RefusalError(507, "cannot-write", template, reason=str(error)) from None

    def _restore(self, journal: Journal, name: str) -> None:
        state, bodies = journal.read(name)
        predictor = WaitPredictor.from_json(state)
        for body in bodies:
            predictor.apply(json.loads(body))
        self._by_name[name], self._journalled[name] = predictor, sum(map(len, bodies))
