"""A shift that people may be given."""

import datetime
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from . import checks
from .calendar import WEEKDAYS
from .errors import InputError

_MOST_TURNS = 8


@dataclass(frozen=True)
class Shift:
    """A shift that any number of people may work. Times are in the queue's unit.

    Args:
        start: The time of day at which it starts. None: whenever it is of most use.
        length: From start to end, breaks included.
        breaks: For each break, how long after the start it begins, and its length.
        cost: Of one person working it once. None: its length; in hours, for a `Forecast`.
        min_people: The fewest who work it, each time that it starts.
        max_people: The most, likewise. None: no limit.
        days: The weekdays on which it starts, by name or from 0 for Monday. None: all.
        date: The one date on which it starts, as a `date` or as "2026-03-02". Against a typical
            week it stands for its weekday. None: every date.
        name: What to call it in the roster.
        break_windows: Breaks whose time the solver chooses, so that people take them in turn. For
            each: how long after the start its window opens and closes, and the break's length.
        groups: In a `System`: the group that may work it, or several. None: all. The limits on
            people are for them together, and `cost` is for the cheapest; the others' follow
            their groups' costs.
    """

    start: float | None
    length: float
    _: KW_ONLY
    breaks: Sequence[tuple[float, float]] = ()
    cost: float | None = None
    min_people: int = 0
    max_people: int | None = None
    days: Sequence[int | str] | None = None
    date: datetime.date | None = None
    name: str = ""
    break_windows: Sequence[tuple[float, float, float]] = ()
    groups: Sequence[str] | None = None

    def __post_init__(self) -> None:
        length = checks.one("length", checks.positive("length", self.length))
        checked: dict[str, Any] = {
            "length": length,
            "breaks": _checked_breaks(self.breaks, length),
            "min_people": checks.one("min_people", checks.counts("min_people", self.min_people)),
            "days": None if self.days is None else checked_weekdays(self.days),
            "date": None if self.date is None else _checked_date(self.date),
            "name": str(self.name),
            "break_windows": _checked_windows(self.break_windows, length),
            "groups": None if self.groups is None else _checked_groups(self.groups),
        }
        for name, check in (
            ("start", checks.finite),
            ("cost", checks.positive),
            ("max_people", checks.counts),
        ):
            if getattr(self, name) is not None:
                checked[name] = checks.one(name, check(name, getattr(self, name)))
        self.__dict__.update(checked)
        if self.max_people is not None and self.min_people > self.max_people:
            raise InputError.of(
                "min-above-max",
                "min_people is {fewest} but max_people is {most}. Change either.",
                fewest=self.min_people,
                most=self.max_people,
            )
        if self.break_windows and not staggered(self):
            raise _bad_breaks(
                "The breaks would overlap, or take the whole shift. Move their windows."
            )


def spells_of(shift: Shift) -> list[tuple[float, float]]:
    """The stretches of work between the breaks, from the shift's start."""
    starts = [0.0, *(after + length for after, length in shift.breaks)]
    ends = [*(after for after, _ in shift.breaks), shift.length]
    return [(start, end) for start, end in zip(starts, ends, strict=True) if end > start]


def break_time(shift: Shift) -> float:
    """The length of all its breaks together."""
    return sum(each[-1] for each in (*shift.breaks, *shift.break_windows))


def staggered(shift: Shift, leeway: float = 0) -> list[Shift]:
    """A shift for each turn in which its breaks can be taken, with all of them at set times.

    Turns follow each other through a window. Those who go first for one break go first for
    all, which keeps their breaks evenly apart. With `leeway`, a break that has a time may
    move by so much either way, but stays clear of the shift's start and end.
    """
    if not (shift.break_windows or (leeway and shift.breaks)):
        return [shift]
    turns = [(_turns(*window), window[2]) for window in shift.break_windows]
    for after, span in shift.breaks:
        moved = _turns(after - leeway, after + span + leeway, span)
        inside = [time for time in moved if 0 < time < shift.length - span]
        turns.append((sorted({after, *inside}), span))
    count, patterns = max(len(times) for times, _ in turns), []
    for share in np.linspace(0, 1, count).tolist():
        breaks = [(times[round(share * (len(times) - 1))], span) for times, span in turns]
        with suppress(InputError):  # Two breaks may overlap in this turn.
            patterns.append(replace(shift, breaks=breaks, break_windows=()))
    return list(dict.fromkeys(patterns))


def _turns(opens: float, closes: float, length: float) -> list[float]:
    """When a break may begin: as the window opens, as the last turn ends, and last of all."""
    latest = max(closes - length, opens)
    step = length * math.ceil(max((latest - opens) / length / (_MOST_TURNS - 1), 1) - 1e-9)
    count = math.ceil((latest - opens) / step - 1e-9)
    return [*(opens + turn * step for turn in range(count)), latest]


def _checked_windows(given: object, length: float) -> tuple[tuple[float, float, float], ...]:
    form = "(opens, closes, length), as [(3, 5, 0.5)]"
    windows, rounding = _rows("break_windows", given, 3, form), 1e-12 * length
    for opens, closes, span in windows:
        if span == 0:
            raise _bad_breaks("A window's break has no length. Give it one.")
        if opens + span > closes + rounding or closes > length + rounding:
            raise _bad_breaks(
                "A window must hold its break, and lie within the shift. Change either."
            )
    return windows


def _checked_groups(given: object) -> tuple[str, ...]:
    names = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not names or not all(name and isinstance(name, str) for name in names):
        raise InputError.of(
            "bad-groups", 'groups must name a group or list some: ["sales", "all"].'
        )
    return tuple(dict.fromkeys(names))


def _checked_breaks(given: object, length: float) -> tuple[tuple[float, float], ...]:
    pairs = _rows("breaks", given, 2, "(time after the start, length), as [(4, 0.5)]")
    breaks = tuple((after, span) for after, span in pairs if span > 0)
    free_from, rounding = 0.0, 1e-12 * length
    for after, span in breaks:
        if after < free_from - rounding:
            raise _bad_breaks("Two breaks overlap. Move one, or make them one break.")
        free_from = after + span
    if free_from > length + rounding:
        raise _bad_breaks("A break ends after the shift does. Move it, or lengthen the shift.")
    if sum(span for _, span in breaks) >= length - rounding:
        raise _bad_breaks("The breaks take the whole shift. Shorten them.")
    return breaks


def _rows(name: str, given: object, width: int, form: str) -> tuple[Any, ...]:
    """Tuples of so many times, in order."""
    rows = checks.non_negative(name, given)
    if rows.size == 0:
        return ()
    if rows.shape[1:] != (width,):
        raise _bad_breaks(f"{name} must be a list of {form}.")
    return tuple(sorted(map(tuple, rows.tolist())))


def _bad_breaks(problem: str) -> InputError:
    return InputError.of("bad-breaks", problem)


def _checked_date(given: object) -> datetime.date:
    try:
        return datetime.date.fromisoformat(re.split("[ T]", str(given))[0])
    except ValueError:
        raise InputError.of(
            "bad-date", 'date is {given}. Give a date, such as "2026-03-02".', given=repr(given)
        ) from None


def checked_weekdays(given: object) -> tuple[int, ...]:
    days = set()
    for day in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if isinstance(day, str) and len(day) > 1:
            matches = [n for n, name in enumerate(WEEKDAYS) if name.startswith(day.capitalize())]
        else:
            matches = [n for n in range(7) if isinstance(day, int | np.integer) and day == n]
        if not matches:
            raise InputError.of(
                "bad-days", 'days holds {day}. Give names such as "Mon", or 0 to 6.', day=repr(day)
            )
        days.update(matches)
    if not days:
        raise InputError.of("bad-days", "days is empty. Name some weekdays, or give None for all.")
    return tuple(sorted(days))
