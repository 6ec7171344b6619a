"""A shift that people may be given."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from . import checks
from .calendar import WEEKDAYS
from .errors import InputError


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

    def __post_init__(self) -> None:
        length = checks.one("length", checks.positive("length", self.length))
        checked: dict[str, Any] = {
            "length": length,
            "breaks": _checked_breaks(self.breaks, length),
            "min_people": checks.one("min_people", checks.counts("min_people", self.min_people)),
            "days": None if self.days is None else _checked_days(self.days),
            "date": None if self.date is None else _checked_date(self.date),
            "name": str(self.name),
        }
        for name, check in (
            ("start", _finite),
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

    @property
    def _spells(self) -> list[tuple[float, float]]:
        """The stretches of work between the breaks, from the shift's start."""
        starts = [0.0, *(after + length for after, length in self.breaks)]
        ends = [*(after for after, _ in self.breaks), self.length]
        return [(start, end) for start, end in zip(starts, ends, strict=True) if end > start]

    @property
    def _break_time(self) -> float:
        return sum(length for _, length in self.breaks)


def _finite(name: str, value: object) -> checks.Floats:
    number = checks.numbers(name, value)
    checks.require(name, number, np.abs(number) <= 1e30, "It must be finite, and below 1e30.")
    return number


def _checked_breaks(given: object, length: float) -> tuple[tuple[float, float], ...]:
    pairs = checks.non_negative("breaks", given)
    if pairs.size == 0:
        return ()
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise InputError.of(
            "bad-breaks", "breaks must be a list of (time after the start, length), as [(4, 0.5)]."
        )
    breaks = tuple(sorted((after, span) for after, span in pairs.tolist() if span > 0))
    free_from, rounding = 0.0, 1e-12 * length
    for after, span in breaks:
        if after < free_from - rounding:
            raise InputError.of(
                "bad-breaks", "Two breaks overlap. Move one, or make them one break."
            )
        free_from = after + span
    if free_from > length + rounding:
        raise InputError.of(
            "bad-breaks", "A break ends after the shift does. Move it, or lengthen the shift."
        )
    if sum(span for _, span in breaks) >= length - rounding:
        raise InputError.of("bad-breaks", "The breaks take the whole shift. Shorten them.")
    return breaks


def _checked_date(given: object) -> datetime.date:
    try:
        return datetime.date.fromisoformat(str(given)[:10])
    except ValueError:
        raise InputError.of(
            "bad-date", 'date is {given}. Give a date, such as "2026-03-02".', given=repr(given)
        ) from None


def _checked_days(given: object) -> tuple[int, ...]:
    days = set()
    for day in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        if isinstance(day, str) and len(day) > 1:
            found = [n for n, name in enumerate(WEEKDAYS) if name.startswith(day.capitalize())]
        else:
            found = [n for n in range(7) if isinstance(day, int | np.integer) and day == n]
        if not found:
            raise InputError.of(
                "bad-days", 'days holds {day}. Give names such as "Mon", or 0 to 6.', day=repr(day)
            )
        days.update(found)
    if not days:
        raise InputError.of("bad-days", "days is empty. Name some weekdays, or give None for all.")
    return tuple(sorted(days))
