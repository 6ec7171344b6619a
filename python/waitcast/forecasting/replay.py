"""A call log, played through a `WaitPredictor` as if it were happening now."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..methods.progress import Progress, check_progress
from ..model.calendar import Calendar
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.notes import Listed, Note, Noted, Place, assumption, finding, warning
from ..model.reportable import Reportable
from ..model.wording import quoted
from ..readers.calls import CallLog
from ..readers.history import Past, read_past
from ..readers.sources import Source
from .predictor import CALLS_TO_LEARN, WaitPredictor

SHARES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
JUDGED = slice(CALLS_TO_LEARN, None)
"""The callers whose predictions count."""
_BATCH = 2000
_FEW_JUDGED = 500
_MOST_MISS = 0.05  # of the 80% bound's coverage, without a warning


@dataclass(frozen=True, eq=False, repr=False)
class Replay(Noted, Reportable):
    """What `replay` gives. Arrays have an entry for each caller who waited, and times are seconds.

    Attributes:
        source: The log's name.
        arrival: When the caller joined: since 1970, on the log's own clock.
        queue: The name by which a head start was looked up.
        ahead: How many would have been served first.
        wait: The real time until the answer or the hang-up.
        answered: Whether the caller was answered.
        bounds: For each share from 0.1 to 0.9, and 0.95: the `actual.ppf` predicted on joining.
        predictor: As the log left it, ready to go on live.
        notes: What was found and assumed.
    """

    source: str
    arrival: Floats
    queue: list[str]
    ahead: Counts
    wait: Floats
    answered: Flags
    bounds: Mapping[float, Floats]
    predictor: WaitPredictor
    notes: tuple[Note, ...]
    _calendar: Calendar

    @property
    def coverage(self) -> dict[float, float]:
        """For each bound, the share of waits that ended within it.

        The first 200 callers are left out, since the predictor had yet to learn.
        """
        return {
            share: float(np.mean((self.wait <= bound)[JUDGED]))
            for share, bound in self.bounds.items()
        }


def calendar_of(replay: Replay) -> Calendar:
    return replay._calendar


def replay(
    log: Source,
    *,
    head_start: Mapping[str, float] | None = None,
    progress: Progress = None,
    **reading: Any,
) -> Replay:
    """Predict each wait of a call log from the events before it, and compare it with the real one.

    Args:
        log: A path or a data frame, with a row for each call of one team.
        head_start: Seconds, by the value in the log's priority column or else its queue column.
        progress: A function of the share done.
        reading: The keywords of `fit`.
    """
    check_progress(progress)
    return replay_of(read_past(log, reading), head_start, progress)


def replay_of(past: Past, head_start: Mapping[str, float] | None, progress: Progress) -> Replay:
    if not isinstance(past.record, CallLog):
        template = "a replay needs a log with a row for each call, and this has intervals."
        raise InputError.of("needs-log", template, Place(past.source))
    return replay_log(past.record.select(past.chosen()), head_start, progress, past.notes)


def replay_log(
    log: CallLog,
    head_start: Mapping[str, float] | None = None,
    progress: Progress = None,
    notes: Sequence[Note] = (),
) -> Replay:
    predictor = WaitPredictor(head_start)
    log = log.select(log.wait > 0)
    count = log.wait.size
    if count <= CALLS_TO_LEARN:
        template = "{count} {#callers} had to wait, and a replay needs more than {least}."
        raise InputError.of(
            "too-few-waits", template, Place(log.source), count=count, least=CALLS_TO_LEARN
        )
    queues = _queue_names(log, predictor.head_start)
    ahead, bounds = [], []
    for done, events in _batches(log, queues):
        waits = predictor.apply(events)
        ahead.append(waits.ahead)
        bounds.append(waits.actual.ppf(np.array(SHARES)[:, None]))
        if progress is not None:
            progress(done)
    by_share = dict(zip(SHARES, np.hstack(bounds), strict=True))
    remarks = _remarks(log, (log.wait <= by_share[0.8])[JUDGED], bool(predictor.head_start))
    return Replay(
        log.source,
        log.arrival,
        queues,
        np.concatenate(ahead),
        log.wait,
        log.answered,
        by_share,
        predictor,
        (*notes, *remarks),
        log.calendar,
    )


def _queue_names(log: CallLog, head_start: Mapping[str, float]) -> list[str]:
    """By the column that has every name with a head start."""
    columns = []
    if log.priority is not None:
        columns.append(["" if np.isnan(value) else f"{value:g}" for value in log.priority.tolist()])
    if log.queue is not None:
        names = (*log.queue_names, "")
        columns.append([names[place] for place in log.queue.tolist()])
    for column in columns or [[""] * log.wait.size]:
        if head_start.keys() <= set(column):
            return column
    known = sorted({name for column in columns for name in column if name})
    template = "{@head_start} names {given}, but the log has no column of priorities or queues."
    if known:
        template = "{@head_start} names {given}. Choose priorities, or else queues, from {known}."
    raise InputError.of(
        "head-start-unknown",
        template,
        Place(log.source),
        given=Listed([*map(quoted, head_start)]),
        known=Listed([*map(quoted, known)]),
    )


def _batches(log: CallLog, queues: list[str]) -> Iterator[tuple[float, list[dict[str, Any]]]]:
    """The share done after each, and its events. In one second, ends come before joins."""
    count = log.wait.size
    times = np.concatenate([log.arrival + log.wait, log.arrival])
    kinds = np.concatenate([np.where(log.answered, "answer", "abandon"), np.full(count, "join")])
    order = np.argsort(times, kind="stable")
    for first in range(0, order.size, _BATCH):
        rows = order[first : first + _BATCH]
        columns = kinds[rows].tolist(), (rows % count).tolist(), times[rows].tolist()
        # These ids cannot be mistaken for live ones, should the predictor go on.
        events = [
            {"event": kind, "call": f"replay-{call}", "time": time, "queue": queues[call]}
            for kind, call, time in zip(*columns, strict=True)
        ]
        yield (first + rows.size) / order.size, events


def _remarks(log: CallLog, covered: Flags, has_head_start: bool) -> Iterator[Note]:
    coverage = float(covered.mean())
    yield finding(
        "replay-coverage",
        "The 80% bound held for {coverage:.1%} of {count:,} {#callers} who had to wait.",
        coverage=coverage,
        count=covered.size,
    )
    yield assumption(
        "replay-protocol",
        "Each wait, to the answer or the hang-up, is predicted from earlier events alone. The "
        "first {count} only teach the predictor. One team serves all the {#calls}.",
        count=CALLS_TO_LEARN,
    )
    if covered.size < _FEW_JUDGED:
        template = "With so few waits, chance alone moves the coverage by several points."
        yield warning("replay-short", template)
    elif abs(coverage - 0.8) > _MOST_MISS:
        yield warning(
            "replay-miscalibrated",
            "The bounds do not hold on this log. If it mixes teams, choose one with {@queue}.",
        )
    if not has_head_start and log.priority is not None and np.ptp(np.nan_to_num(log.priority)):
        yield warning(
            "priorities-unused",
            "The log has priorities, but all are taken as first come, first served. Give "
            "{@head_start} if some go first.",
        )
