"""Live waits, learnt from a queue's events. This checks them; `cpp/live` does the work."""

import json
import reprlib
import zlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from ..model import checks
from ..model.calendar import DAY
from ..model.errors import InputError
from ..model.notes import Note, Place, warning
from .live_wait import LiveWait

CallId: TypeAlias = str | int
_Row: TypeAlias = tuple[int, str, float, int]

_JOIN, _ANSWER, _ABANDON, _STAFF = range(4)
_KINDS = {"join": _JOIN, "answer": _ANSWER, "abandon": _ABANDON, "staff": _STAFF}
_CALL_FIELDS, _STAFF_FIELDS = {"event", "time", "call", "queue"}, {"event", "time", "servers"}
_FORMAT, _VERSION = "waitcast-predictor", 1
_LATEST_TIME = 1e11  # This refuses milliseconds since 1970.
_LONGEST_ID = 200
_MOST_QUEUES = 32

CALLS_TO_LEARN = 200
_STILL_LEARNING = warning(
    "still-learning",
    "Fewer than {calls} waits have ended so far, so this prediction is rough.",
    calls=CALLS_TO_LEARN,
)


class WaitPredictor:
    """Predicts each caller's wait from the events of one team's queue, and calibrates itself.

    Times are seconds on any one clock. A duplicate, late, unknown or never-ending call is
    tolerated, and shows in `counts`. Memory is bounded, and threads may share a predictor.

    Args:
        head_start: For each queue that has one, the seconds by which its callers count as having
            joined earlier. Other queues have none. A day, the most, is strict priority. Each
            queue that is named, even with 0, has its own patience and calibration.
    """

    def __init__(self, head_start: Mapping[str, float] | None = None) -> None:
        self._head_start = _checked_head_starts({} if head_start is None else head_start)
        ranked = sorted(self._head_start, key=lambda name: (-self._head_start[name], name))
        self._levels = {name: level for level, name in enumerate(ranked)}
        self._leads = [*(self._head_start[name] for name in ranked), 0.0]
        self._core = _core.live.Predictor(self._leads)

    def join(self, call: CallId, time: float, queue: str | None = None) -> LiveWait:
        """A caller finds every server busy, and starts to wait. Gives that wait."""
        row = _JOIN, _checked_id(call), _checked_time(time), self._level(queue)
        return LiveWait(self._core.apply([row]), [row[2]], True, self._notes())

    def predict(self, time: float, queue: str | None = None) -> LiveWait:
        """The wait of a caller who would join at this time. It changes nothing."""
        time = _checked_time(time)
        return LiveWait(self._core.predict(time, self._level(queue)), [time], True, self._notes())

    def answer(self, call: CallId, time: float) -> None:
        """A server takes a waiting call."""
        self._core.apply([(_ANSWER, _checked_id(call), _checked_time(time), 0)])

    def abandon(self, call: CallId, time: float) -> None:
        """A waiting caller hangs up, or leaves the queue in any other way."""
        self._core.apply([(_ABANDON, _checked_id(call), _checked_time(time), 0)])

    def staff(self, time: float, servers: int) -> None:
        """Announce how many servers are on duty from a time, which may be in the future.

        The line's speed is taken to change in proportion. The first count also holds before its
        time, so start with the present one. A new count for the same time replaces the old.
        """
        self._core.apply([(_STAFF, "", _checked_time(time), _checked_servers(servers))])

    def apply(self, events: Iterable[Mapping[str, Any]]) -> LiveWait:
        """Apply events in order, as one step. If any is malformed, none is applied.

        Args:
            events: Each has "event" ("join", "answer", "abandon" or "staff"), and the arguments of
                the method of that name, as in {"event": "join", "call": "a7", "time": 36005}.

        Returns:
            An array of waits, with one for each join.
        """
        if not isinstance(events, Iterable) or isinstance(events, Mapping | str | bytes):
            raise InputError.of("bad-event", "events must be a list of events.")
        rows: list[_Row] = []
        for event in events:
            try:
                rows.append(self._row(event))
            except InputError as error:
                raise InputError(error.note.at(Place(f"events[{len(rows)}]"))) from None
        notes = self._notes()
        joins = [row[2] for row in rows if row[0] == _JOIN]
        return LiveWait(self._core.apply(rows), joins, False, notes)

    @property
    def head_start(self) -> dict[str, float]:
        """As given, in seconds."""
        return dict(self._head_start)

    @property
    def waiting(self) -> int:
        """How many are in the line, without calls that seem to have lost their end."""
        return self._core.status()[1]

    @property
    def counts(self) -> dict[str, int]:
        """Calls "joined", "answered" and "abandoned", and what was wrong with the events.

        "duplicate" events were ignored; "late" ones came out of order; "unknown" ones ended a call
        that had not joined. "overdue" calls are left out of the line for now, since later ones were
        answered; "lost" ones never ended. "dropped_changes" of staffing were over the limit.
        """
        return self._core.status()[0]

    def coverage(self, share: float = 0.8) -> float | None:
        """The share of the last 1,000 waits that ended within their `actual.ppf(share)`.

        It is None until a wait has ended.
        """
        share = checks.one("share", checks.shares("share", share))
        percentiles = self._core.status()[2]
        return float(np.mean(percentiles <= share)) if percentiles.size else None

    def to_json(self) -> str:
        """The whole state. A predictor restored from it goes on exactly as this one would."""
        numbers, calls = self._core.save()
        state = {"head_start": self._head_start, "calls": calls, "numbers": numbers}
        header = {"format": _FORMAT, "version": _VERSION, "checksum": _checksum(state)}
        return json.dumps(header | state, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str | bytes) -> "WaitPredictor":
        """Restore what `to_json` gave. Damaged state raises an `InputError`."""
        try:
            saved = json.loads(text)
            if saved["format"] != _FORMAT:
                raise _damaged()
            if saved["version"] != _VERSION:
                raise InputError.of(
                    "state-version",
                    "The predictor's state has version {version}, and this waitcast reads "
                    "{known}. Upgrade waitcast, or start a new predictor.",
                    version=reprlib.repr(saved["version"]),
                    known=_VERSION,
                )
            predictor = cls(saved["head_start"])
            # Other programs may write 1.0 as 1, which is no damage.
            numbers = {name: list(map(float, row)) for name, row in saved["numbers"].items()}
            state = {
                "head_start": predictor.head_start,
                "calls": saved["calls"],
                "numbers": numbers,
            }
            if saved["checksum"] != _checksum(state):
                raise _damaged()
            predictor._core = _core.live.Predictor.restored(
                predictor._leads, numbers, saved["calls"]
            )
        except InputError:
            raise
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
            raise _damaged() from None
        return predictor

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_json, (self.to_json(),)

    def __repr__(self) -> str:
        coverage = self.coverage()
        judged = "" if coverage is None else f", 80% bound covers {coverage:.0%}"
        return (
            f"<WaitPredictor: {self.counts['joined']:,} joined, {self.waiting:,} waiting{judged}>"
        )

    def _notes(self) -> tuple[Note, ...]:
        return (_STILL_LEARNING,) if self._core.calls_learnt() < CALLS_TO_LEARN else ()

    def _level(self, queue: object) -> int:
        if queue is None or isinstance(queue, str):
            return self._levels.get(queue or "", len(self._leads) - 1)
        template = "queue is {given}. Give its name, as text."
        raise InputError.of("bad-queue-name", template, given=reprlib.repr(queue))

    def _row(self, event: Mapping[str, Any]) -> _Row:
        if type(event) is not dict and not isinstance(event, Mapping):
            template = 'an event has named fields, such as "event", "call" and "time".'
            raise InputError.of("bad-event", template)
        name = event.get("event")
        checks.choice('"event"', name, _KINDS)
        kind = _KINDS[str(name)]
        fields = _STAFF_FIELDS if kind == _STAFF else _CALL_FIELDS
        if not event.keys() <= fields:
            for field in event:
                checks.choice("a field", field, sorted(fields))
        time = _checked_time(event.get("time"))
        if kind == _STAFF:
            return kind, "", time, _checked_servers(event.get("servers"))
        return kind, _checked_id(event.get("call")), time, self._level(event.get("queue"))


def _checked_head_starts(given: Mapping[str, float]) -> dict[str, float]:
    if not isinstance(given, Mapping) or not all(isinstance(n, str) and n for n in given):
        template = "{@head_start} must give seconds for each queue's name."
        raise InputError.of("bad-head-start", template)
    if len(given) > _MOST_QUEUES:
        template = "{@head_start} may name {most} queues. Give those that are alike one name."
        raise InputError.of("bad-head-start", template, most=_MOST_QUEUES)
    checked = {}
    for name, seconds in given.items():
        subject = f"The head start of {reprlib.repr(name)}"
        lead = checks.non_negative(subject, seconds)
        checks.require(subject, lead, lead <= DAY, "The most is 86400, which is strict priority.")
        checked[name] = checks.one(subject, lead)
    return checked


def _checked_id(call: object) -> str:
    if isinstance(call, str):
        if 0 < len(call) <= _LONGEST_ID and call.isprintable():
            return call
    elif isinstance(call, int | np.integer) and type(call) is not bool and abs(int(call)) < 1e100:
        return str(call)
    raise InputError.of(
        "bad-call-id",
        "call must be a whole number, or printable text of 1 to {most} characters.",
        most=_LONGEST_ID,
    )


def _checked_time(time: object) -> float:
    if (type(time) is float or type(time) is int) and -_LATEST_TIME <= time <= _LATEST_TIME:
        return float(time)
    given = checks.between("time", time, -_LATEST_TIME, _LATEST_TIME, "Give seconds, at most 1e11.")
    return float(checks.one("time", given))


def _checked_servers(servers: object) -> int:
    return int(checks.one("servers", checks.counts("servers", servers)))


def _checksum(state: dict[str, Any]) -> int:
    """Of the values, so that it outlasts a store that reorders keys or respells numbers."""
    checksum = zlib.crc32(
        json.dumps([state["head_start"], state["calls"]], sort_keys=True).encode()
    )
    for _, row in sorted(state["numbers"].items()):
        checksum = zlib.crc32((np.array(row) + 0.0).astype("<f8").tobytes(), checksum)
    return checksum


def _damaged() -> InputError:
    return InputError.of(
        "damaged-state",
        "The predictor's saved state is damaged, or is not what to_json gave. Use an earlier "
        "copy, or start a new predictor.",
    )
