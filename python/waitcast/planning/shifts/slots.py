"""Each time that each shift can start: the choices that a roster is made of."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...model.calendar import day_number
from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import InputError
from ...model.shift import Shift
from .demand import Demand, Run

MOST_SLOTS = 20_000


@dataclass(frozen=True)
class Slots:
    """Arrays have a value for each slot, in order of start."""

    shifts: tuple[Shift, ...]
    starts: Floats
    """On the wall clock. Lengths and spells are elapsed time."""
    lengths: Floats
    costs: Floats
    fewest: Counts
    most: Counts
    spells: Floats
    """A row for each stretch of unbroken work: its slot, its start and its end."""

    def __len__(self) -> int:
        return len(self.shifts)

    @property
    def are_fixed(self) -> bool:
        """Whether the limits leave no choice, so that a given roster is only scored."""
        return bool((self.fewest == self.most).all())


def slots_of(shifts: Sequence[Shift], demand: Demand) -> Slots:
    if len({shift.cost is None for shift in shifts}) > 1:
        raise InputError("Some shifts have a cost and others have none. Give all or none a cost.")
    dates = {shift.date for shift in shifts if shift.date}
    if not demand.has_dates and len({date.weekday() for date in dates}) < len(dates):
        raise InputError.of(
            "shift-dates-span-weeks",
            "The shifts' dates span more than a week, but the demand has no dates. Keep one week "
            "of them, or give the forecast its dates and year.",
        )
    opens, closes = demand.open_hours.T
    found: list[tuple[float, Shift]] = []
    for shift in shifts:
        _check_fits(shift, demand)
        for start in _free_starts(shift, demand) if shift.start is None else _starts(shift, demand):
            following = np.searchsorted(closes, start + demand.tolerance)
            ends = start + shift.length - demand.tolerance
            is_worked = (opens[following:][:1] < ends).any() and _length(shift, start, demand) > 0
            if is_worked and _is_its_day(shift, start, demand):
                found.append((start, shift))
            if len(found) > MOST_SLOTS:
                raise InputError(
                    f"The shifts can start in more than {MOST_SLOTS:,} ways, which is the limit. "
                    "Plan fewer days at a time, or allow fewer starts."
                )
    if not found:
        raise InputError(
            "No shift falls in the open hours. Check their starts, days, dates and unit."
        )
    found.sort(key=lambda slot: slot[0])
    chosen = tuple(shift for _, shift in found)
    spells = [
        (slot, *spell)
        for slot, (start, shift) in enumerate(found)
        for spell in _spells(shift, start, demand)
    ]
    lengths = np.array([_length(shift, start, demand) for start, shift in found])
    return Slots(
        chosen,
        np.array([start for start, _ in found], float),
        lengths,
        lengths / demand.hour if chosen[0].cost is None else np.array([s.cost for s in chosen]),
        np.array([shift.min_people for shift in chosen], np.int64),
        np.array([MAX_COUNT if s.max_people is None else s.max_people for s in chosen], np.int64),
        np.array(spells, float),
    )


def _check_fits(shift: Shift, demand: Demand) -> None:
    if (shift.days or shift.date) and demand.weekday is None:
        raise InputError(
            "A shift is for certain days, but the demand names none. Give the forecast its "
            "dates and year; or, with a Queue, give day, the length of a day."
        )
    if demand.period is not None and shift.length > demand.period + demand.tolerance:
        raise InputError(
            "A shift is longer than the horizon that repeats. Check its unit, or start empty."
        )


def _starts(shift: Shift, demand: Demand) -> Iterator[float]:
    """Without a period, a shift that began before the first row is worked, and paid, too."""
    assert shift.start is not None
    first, last = demand.span
    if demand.day is None:
        wraps = demand.period is not None
        yield first + (shift.start - first) % (last - first) if wraps else shift.start
        return
    earliest = first - demand.tolerance - (0 if demand.period else shift.length)
    if (last - earliest) / demand.day > 100 * MOST_SLOTS:
        raise InputError("The shifts repeat millions of times. Check the units of day and length.")
    number = math.ceil((earliest - shift.start) / demand.day)
    while (start := shift.start + number * demand.day) < last - demand.tolerance:
        yield start
        number += 1


def _free_starts(shift: Shift, demand: Demand) -> Iterator[float]:
    """Within an opening, and always at its start and so as to end at its close."""
    for run, (first, last) in zip(demand.runs, demand.open_hours.tolist(), strict=True):
        marks = _marks(run, first, last, demand)
        if demand.period is not None:
            yield from marks[marks < last - demand.tolerance].tolist() or [first]
            continue
        yield first
        latest = last - shift.length
        if latest > first + demand.tolerance:
            inside = (marks > first + demand.tolerance) & (marks < latest - demand.tolerance)
            yield from [*marks[inside].tolist(), latest]


def _marks(run: Run, opens: float, closes: float, demand: Demand) -> Floats:
    if demand.every is None:
        return np.unique(demand.wall.readings(run.edges))
    origin = opens - run.queue.edges[0]
    first, last = (np.array([opens, closes]) - origin - demand.tolerance) / demand.every
    count = min(math.ceil(last) - math.ceil(first), 100 * MOST_SLOTS)
    marks: Floats = origin + demand.every * (math.ceil(first) + np.arange(count, dtype=float))
    return marks


def _is_its_day(shift: Shift, start: float, demand: Demand) -> bool:
    if demand.weekday is None or demand.day is None:
        return True
    day = math.floor((start + demand.tolerance) / demand.day)
    if shift.days is not None and demand.weekday(day) not in shift.days:
        return False
    if shift.date is None:
        return True
    if demand.has_dates:
        return day == day_number(shift.date)
    return demand.weekday(day) == shift.date.weekday()


def _laps(shift: Shift, start: float, demand: Demand) -> list[float]:
    """What passes the end of a period is also worked at its beginning."""
    wraps = demand.period is not None and start + shift.length > demand.span[1] + demand.tolerance
    return [start, start - (demand.period or 0)] if wraps else [start]


def _length(shift: Shift, start: float, demand: Demand) -> float:
    """A shift keeps its times on the wall, so a change of the clocks makes it longer or shorter."""
    gained, length = demand.wall.gained, shift.length
    return length + sum(gained(lap + length) - gained(lap) for lap in _laps(shift, start, demand))


def _spells(shift: Shift, start: float, demand: Demand) -> Iterator[tuple[float, float]]:
    elapsed = demand.wall.elapsed
    pauses = {after + length: (after, length) for after, length in shift.breaks}
    for lap in _laps(shift, start, demand):
        for begins, ends in shift._spells:
            after, pause = pauses.get(begins, (begins, 0))  # A break keeps its length.
            first, last = elapsed(lap + after) + pause, elapsed(lap + ends)
            if first < last:
                yield first, last
