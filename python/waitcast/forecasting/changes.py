"""What a mean over all dates would get wrong: new hours, a new handle time, and wild cells."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..model.calendar import HOUR, WEEKDAYS, describe_clock
from ..model.checks import Counts, Flags, Floats
from ..model.intervals import runs
from ..model.notes import Listed, Note, phrase, warning
from ..model.wording import counted
from ..readers.calls import CallLog
from .history import History

# So many calls must have failed to come, on one side of a change of hours.
_MISSING_CALLS = 30
_STRAY_SHARE = 0.03
# A change that few weeks have shown counts only if most weekdays share it.
_SILENT_WEEKS, _BUSY_WEEKS, _MOST_WEEKDAYS = 3, 2, 4
_SHORTEST_CHANGE, _LONGEST_GAP = HOUR, 4 * HOUR
_WILD_TIMES, _WILD_CALLS, _LONGEST_CALL = 6, 10, 6 * HOUR
_SHIFT_SCORE, _SHIFT_SIZE, _SHIFT_DATES = 6, 0.1, 5


class _Change(NamedTuple):
    """The likeliest change in each slot of one weekday."""

    day: Counts
    lasted: Flags
    """Whether it has enough weeks on both sides to count for one weekday alone."""
    missing: Floats
    """The calls that the silent side lacks, or 0 if neither is silent."""
    opened: Flags


def with_current_hours(
    history: History, skipped: Collection[int], are_stated: bool, notes: list[Note]
) -> History:
    """Slots that were shut are closed on all dates, and those that were opened on earlier ones."""
    weekdays = np.unique(history.weekdays).tolist()
    changes = {day: c for day in weekdays if (c := _change(history, day, skipped)) is not None}
    is_open = history.open.copy()
    for opened in (True, False):
        spans = []
        for day, span, since in _changed_spans(history, changes, opened):
            dates = history.weekdays == day
            before = is_open[dates, span]
            if opened:
                allowed = before if are_stated else True
                is_open[dates, span] = allowed & (history.days[dates] >= since)[:, None]
                matters = (is_open[dates, span] != before).any()
            else:
                is_open[dates, span] &= are_stated
                matters = before.any()
            if matters:
                spans.append((since, _describe_span(history, day, span)))
        if spans and opened and not are_stated:  # The reader took those calls for strays.
            notes[:] = [note for note in notes if note.code != "calls-while-closed"]
        if spans:
            notes.append(_hours_note(history, spans, opened, are_stated))
    return history.open_in(is_open)


def _changed_spans(
    history: History, changes: Mapping[int, _Change], opened: bool
) -> Iterator[tuple[int, slice, int]]:
    """The weekday, slots and first day of each span that was clearly opened, or else shut."""
    changed = {day: (c.missing > 0) & (c.opened == opened) for day, c in changes.items()}
    widespread = np.sum(list(changed.values()), axis=0) >= _MOST_WEEKDAYS
    for day, slots in changed.items():
        change, dates = changes[day], history.weekdays == day
        # A whole day without calls may be a holiday, or a gap in the records.
        has_other_calls = np.nansum(history.calls[dates], axis=0)[~slots].any()
        for span in runs(slots & (change.lasted | (widespread & has_other_calls))):
            count = span.stop - span.start
            length = count * history.step
            if length < _SHORTEST_CHANGE or change.missing[span].sum() < _MISSING_CALLS:
                continue
            # A few hours that one weekday lacks, between open ones, are a gap in the records.
            beside = history.open[dates].any(axis=0)[[span.start - 1, span.stop % slots.size]]
            is_gap = length < _LONGEST_GAP and beside.all() and not widespread[span].any()
            if opened or not is_gap:
                yield day, span, int(np.sort(change.day[span])[(count - 1) // 2])


def _change(history: History, day: int, skipped: Collection[int]) -> _Change | None:
    """By Poisson likelihood, over the weeks with any calls. The last date may be unfinished."""
    calls = np.nan_to_num(history.calls)
    first, last = history.days[0], history.days[-1]
    of_weekday = np.flatnonzero(history.weekdays == day)
    days = np.arange(first + (history.days[of_weekday[0]] - first) % 7, last, 7)
    active = (history.days[calls.any(axis=1)] - last) // 7
    days = days[np.isin((days - last) // 7, active) & ~np.isin(days, list(skipped))]
    if days.size < 3:
        return None
    weekly = np.zeros((days.size, calls.shape[1]))
    weekly[np.isin(days, history.days)] = calls[np.isin(history.days, days)]
    # The first date may be unfinished too, so a change has two weeks before it.
    earlier = np.arange(2, days.size)[:, None]
    later = days.size - earlier
    sums = weekly.cumsum(axis=0)
    before, after = sums[1:-1] / earlier, (sums[-1] - sums[1:-1]) / later
    fit = earlier * before * np.log(before + 1e-12) + later * after * np.log(after + 1e-12)
    best, slots = fit.argmax(axis=0), np.arange(calls.shape[1])
    old, new = before[best, slots], after[best, slots]
    weeks = np.array([earlier[best, 0], later[best, 0]])
    silent, busy = np.where(new > old, weeks, weeks[::-1])
    lasted = (silent >= _SILENT_WEEKS) & (busy >= _BUSY_WEEKS)
    is_silent = np.minimum(old, new) < _STRAY_SHARE * np.maximum(old, new)
    # A few busy weeks give a poor rate: two chance calls would promise dozens in the silent ones.
    # So it counts for no more than twice the log likelihood ratio of all calls falling in them.
    weight = np.minimum(silent, 2 * busy * np.log1p(silent / busy))
    return _Change(days[best + 2], lasted, weight * np.maximum(old, new) * is_silent, new > old)


def _describe_span(history: History, day: int, span: slice) -> str:
    name = WEEKDAYS[day][:3] if history.calendar.knows_weekdays else f"Day {day + 1}"
    start, end = history.clocks[span.start], history.clocks[span.stop - 1] + history.step
    return f"{name} {describe_clock(int(start))}-{describe_clock(int(end))}"


def _hours_note(
    history: History, spans: list[tuple[int, str]], opened: bool, are_stated: bool
) -> Note:
    values: dict[str, Any] = {
        "hours": Listed([hours for _, hours in spans], most=7),
        "since": history.calendar.day_label(min(spans)[0]),
    }
    if opened:
        template = (
            "Calls have come in {hours} only since {since}, so those hours rest on the dates since."
        )
        return warning("hours-opened", template, **values)
    if are_stated:
        template = (
            "No calls have come in {hours} since {since}, though {@open_hours} has them open."
        )
        return warning("hours-silent", template, **values)
    template = (
        "No calls have come in {hours} since {since}, so those hours are taken as closed. If they "
        "are open, give {@open_hours}."
    )
    return warning("hours-shut", template, **values)


def without_wild_cells(history: History, notes: list[Note]) -> History:
    """Leaves out the volumes and handle times that only a fault in the records explains."""
    calls, timed = np.nan_to_num(history.calls), history.timed
    # The second highest, and not a median: a rare peak that comes again is real.
    usual = np.sort(calls, axis=0)[-2] if history.days.size > 6 else np.inf
    beside = np.maximum(np.roll(calls, 1, axis=1), np.roll(calls, -1, axis=1))
    floods = calls > _WILD_CALLS * np.maximum(usual, beside / 3) + 100
    means = history.work / np.maximum(timed, 1e-9)
    typical = np.median(means[timed > 0]) if timed.any() else np.inf
    # The mean of a few calls may be many times the usual by chance alone.
    slow = (timed > 0) & (means > typical * (_WILD_TIMES + 25 / np.maximum(timed, 1)))
    by_slot = np.median(np.where(timed > 0, means, typical), axis=0)
    slow &= means > _WILD_TIMES * by_slot
    if floods.any():
        cells = _cells(history, floods, calls, "{value:,.0f} at {time}")
        template = "Left out {count} far beyond any other date's: {cells}."
        notes.append(
            warning("wild-volume", template, count=counted(floods.sum(), "volume"), cells=cells)
        )
    if slow.any():
        cells = _cells(history, slow, means, "{value:seconds} at {time}")
        template = "Left out {count} far beyond the usual {usual:seconds}: {cells}."
        count = counted(slow.sum(), "handle time")
        notes.append(warning("wild-handle-time", template, count=count, usual=typical, cells=cells))
    kept = ~(floods | slow)
    calls = np.where(floods, np.nan, history.calls)
    return replace(history, calls=calls, timed=timed * kept, work=history.work * kept)


def _cells(history: History, cells: Flags, values: Floats, template: str) -> Listed:
    times = map(history.calendar.label, history.starts[cells].tolist())
    named = zip(values[cells].tolist(), times, strict=True)
    return Listed([phrase(template, value=value, time=time) for value, time in named], most=3)


def without_endless_calls(log: CallLog, notes: list[Note]) -> CallLog:
    """Forgets the handle times of calls that were never closed."""
    known = log.handle[log.handle > 0]
    usual = float(np.median(known)) if known.size else np.inf
    endless = log.handle > max(50 * usual, _LONGEST_CALL)
    if not endless.any():
        return log
    notes.append(
        warning(
            "wild-handle-time",
            "Left out {count} far beyond the usual {usual:seconds}, the first at {time}.",
            count=counted(endless.sum(), "handle time"),
            usual=usual,
            time=log.calendar.label(int(log.arrival[endless][0])),
        )
    )
    return replace(log, handle=np.where(endless, np.nan, log.handle))


def at_current_handle_time(history: History, notes: list[Note]) -> History:
    """Rescales the handle times from before each clear shift to the level since the last."""
    usual = history.total(history.work) / np.maximum(history.total(history.timed), 1e-9)
    expected = (usual[history.weekdays] * history.timed).sum(axis=1)
    dates = np.flatnonzero(expected > 0)
    work, expected = history.work.sum(axis=1)[dates], expected[dates]
    starts = list(_shifts(work, expected))
    if not starts:
        return history
    part = np.searchsorted(starts, np.arange(dates.size), side="right")
    level = np.bincount(part, work) / np.bincount(part, expected)
    factors = np.ones(history.days.size)
    factors[dates] = level[-1] / level[part]
    mean = history.work.sum() / history.timed.sum()
    notes.append(
        warning(
            "handle-time-moved",
            "The handle time moved from about {old:seconds} to {new:seconds} around {date}, and "
            "all are put at the new level. If that will pass, give {@until} or {@aht}.",
            old=float(mean * level[-2]),
            new=float(mean * level[-1]),
            date=history.calendar.day_label(int(history.days[dates[starts[-1]]])),
        )
    )
    return replace(history, work=history.work * factors[:, None])


def _shifts(work: Floats, expected: Floats) -> Iterator[int]:
    """The first date after each shift, by binary segmentation that goes on in the later part."""
    start = 0
    while (size := work.size - start) >= 3 * _SHIFT_DATES:
        weights = expected[start:] / expected[start:].mean()
        ratio = np.log(work[start:] / expected[start:])
        # From the differences between neighbours, which a shift hardly touches.
        noise = np.diff(ratio) / np.sqrt(1 / weights[1:] + 1 / weights[:-1])
        scatter = 1.4826 * np.median(np.abs(noise))
        cuts = np.arange(_SHIFT_DATES, size - _SHIFT_DATES + 1)
        mass, sums = weights.cumsum()[cuts - 1], (weights * ratio).cumsum()[cuts - 1]
        gap = (weights @ ratio - sums) / (size - mass) - sums / mass
        score = np.abs(gap) * np.sqrt(mass * (size - mass) / size)
        best = int(score.argmax())
        # Medians must agree, or a few odd dates would pass for a shift.
        typical_gap = np.median(ratio[cuts[best] :]) - np.median(ratio[: cuts[best]])
        is_small = min(abs(gap[best]), abs(typical_gap)) < _SHIFT_SIZE
        if is_small or score[best] <= _SHIFT_SCORE * scatter:
            return
        start += int(cuts[best])
        yield start
