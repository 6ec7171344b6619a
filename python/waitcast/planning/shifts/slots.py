"""Each way in which each shift can be worked: the choices that a roster is made of."""

import math
from collections import Counter
from collections.abc import Collection, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from ...model.calendar import day_number
from ...model.checks import MAX_COUNT, Counts, Floats
from ...model.errors import InputError
from ...model.shift import Shift, spells_of, staggered
from ...model.system import check_names
from ..study import Study
from .demand import Demand, DemandRun

MOST_DUTIES = 20_000


class Duty(NamedTuple):
    """A shift as it is worked once: from one start, by one group, with its breaks at set times."""

    shift: Shift
    start: float
    """On the wall clock. The length is elapsed time."""
    length: float
    cost: float
    group: int
    slot: int


class Slots:
    """A slot is a number of people to choose. They work one duty, or its like on several days.

    Arrays have a value for each slot, in order of their first start.
    """

    def __init__(self, demand: Demand, study: Study, clocks: Collection[int] | None = None) -> None:
        """With `clocks`, shifts start only at these values of `self.clocks`."""
        _check_fits(study, demand)
        starts = _all_starts(study, demand)
        if clocks:
            starts = [(at, shift) for at, shift in starts if _clock(at, demand) in clocks]
        self.duties, quota_of = _duties(starts, study, demand)
        slot = np.array([duty.slot for duty in self.duties])
        firsts = [self.duties[at] for at in np.unique(slot, return_index=True)[1]]
        self.starts: Floats = np.array([duty.start for duty in firsts], float)
        self.clocks: Counts = np.array([_clock(duty.start, demand) for duty in firsts])
        """Equal for slots that start at the same time of day."""
        self.groups: Counts = np.array([duty.group for duty in firsts])
        self.lengths = np.bincount(slot, [duty.length for duty in self.duties]).astype(float)
        self.costs = np.bincount(slot, [duty.cost for duty in self.duties]).astype(float)
        self.spells = np.array(
            [(d.slot, *spell) for d in self.duties for spell in _spells(d.shift, d.start, demand)]
        )
        """A row for each stretch of unbroken work: its slot, and its elapsed start and end."""

        fewest, most = _limits(self.duties, quota_of)
        members = np.bincount(quota_of)
        self.fewest: Counts = np.where(members > 1, 0, fewest)[quota_of]
        self.most: Counts = most[quota_of]
        shared = np.flatnonzero((members > 1) & ((fewest > 0) | (most < MAX_COUNT)))
        ones = np.ones(len(self), np.int64)
        self.quotas: Any = sparse.csr_array((ones, (quota_of, np.arange(len(self)))))[shared]
        """By quota and slot: those that share one shift's limits, for they differ only in their
        group or their breaks."""
        self.quota_fewest, self.quota_most = fewest[shared], most[shared]

    def __len__(self) -> int:
        return self.starts.size

    @property
    def are_fixed(self) -> bool:
        """Whether the limits leave no choice, so that a given roster is only scored."""
        return bool((self.fewest == self.most).all())

    def allow(self, people: Counts) -> bool:
        together = self.quotas @ people
        return bool(
            ((self.fewest <= people) & (people <= self.most)).all()
            and ((self.quota_fewest <= together) & (together <= self.quota_most)).all()
        )


def _all_starts(study: Study, demand: Demand) -> list[tuple[float, Shift]]:
    """Each time at which each shift may start, in order."""
    opens, closes = demand.open_hours.T
    starts = []
    for shift in study.shift_list:
        for start in _free_starts(shift, demand) if shift.start is None else _starts(shift, demand):
            following = np.searchsorted(closes, start + demand.tolerance)
            ends = start + shift.length - demand.tolerance
            is_worked = (opens[following:][:1] < ends).any() and _length(shift, start, demand) > 0
            is_unsocial = _is_unsocial(shift, start, study, demand)
            if is_worked and _is_its_day(shift, start, demand) and not is_unsocial:
                starts.append((start, shift))
                _check_count(starts)
    if not starts:
        raise InputError.of(
            "no-shift-open",
            "No shift falls in the open hours. Check their starts, days, dates and unit.",
        )
    return sorted(starts, key=lambda each: each[0])


def _duties(
    starts: Sequence[tuple[float, Shift]], study: Study, demand: Demand
) -> tuple[list[Duty], Counts]:
    """The duties, and for each slot the number of the limits that it counts against."""
    variants = {shift: _variants(shift, study, demand) for shift in study.shift_list}
    set_of = {day: number for number, alike in enumerate(study.same_days) for day in alike}
    duties: list[Duty] = []
    slots: dict[tuple[int, int], int] = {}
    quotas: dict[Hashable, int] = {}
    lookalikes: Counter[Hashable] = Counter()
    for number, (start, shift) in enumerate(starts):
        # Like shifts on days of one set share a pattern. Those of one day are told apart by turn.
        pattern: Hashable = number
        if demand.weekday and (weekday := demand.weekday(_day(start, demand))) in set_of:
            clock = _clock(start, demand)
            shape = clock, shift.length, shift.breaks, shift.break_windows, shift.groups
            lookalikes[start, shape] += 1
            pattern = set_of[weekday], shape, lookalikes[start, shape]
        quota, length = quotas.setdefault(pattern, len(quotas)), _length(shift, start, demand)
        for place, (variant, group, price) in enumerate(variants[shift]):
            cost = price * (length / demand.hour if shift.cost is None else shift.cost)
            slot = slots.setdefault((quota, place), len(slots))
            duties.append(Duty(variant, start, length, cost, group, slot))
        _check_count(duties)
    return duties, np.array([quota for quota, _ in slots])


def _variants(shift: Shift, study: Study, demand: Demand) -> list[tuple[Shift, int, float]]:
    """For each group and pattern of breaks: the shift, the group's place, and a factor on cost.

    A shift's own cost is that of the cheapest group that may work it.
    """
    patterns, system = staggered(shift, study.stagger or 0), demand.first.system
    if system is None:
        return [(replace(s, groups=None) if s.groups else s, 0, 1.0) for s in patterns]
    check_names("groups", shift.groups or (), system.groups, "group")
    costs = {name: system.groups[name].cost for name in shift.groups or system.groups}
    unit = 1.0 if shift.cost is None else min(costs.values())
    return [
        (replace(s, groups=name if len(system.groups) > 1 else None), place, costs[name] / unit)
        for place, name in enumerate(system.groups)
        if name in costs
        for s in patterns
    ]


def _limits(duties: Sequence[Duty], quota_of: Counts) -> tuple[Counts, Counts]:
    """By quota: the fewest and the most people, which hold on each of its days."""
    fewest, most = np.zeros(quota_of.max() + 1, np.int64), np.full(quota_of.max() + 1, MAX_COUNT)
    quotas, shifts = quota_of[[duty.slot for duty in duties]], [duty.shift for duty in duties]
    np.maximum.at(fewest, quotas, [s.min_people for s in shifts])
    np.minimum.at(
        most, quotas, [MAX_COUNT if s.max_people is None else s.max_people for s in shifts]
    )
    if (fewest > most).any():
        raise InputError.of(
            "same-days-differ",
            "A shift needs {fewest} people on one of {@same_days} and allows {most} on another. "
            "Change its limits, or the days.",
            fewest=fewest[fewest > most][0],
            most=most[fewest > most][0],
        )
    return fewest, most


def _check_count(ways: Sequence[object]) -> None:
    if len(ways) > MOST_DUTIES:
        raise InputError.of(
            "too-many-starts",
            "The shifts can be worked in more than {most:,} ways, which is the limit. Plan fewer "
            "days at a time, or allow fewer starts or times for breaks.",
            most=MOST_DUTIES,
        )


def _check_fits(study: Study, demand: Demand) -> None:
    shifts = study.shift_list
    dates = {shift.date for shift in shifts if shift.date}
    if not demand.has_dates and len({date.weekday() for date in dates}) < len(dates):
        raise InputError.of(
            "shift-dates-span-weeks",
            "The shifts' dates span more than a week, but the demand has no dates. Keep one week "
            "of them, or give the forecast its dates and year.",
        )
    if demand.weekday is None and (dates or study.same_days or any(s.days for s in shifts)):
        fix = "Give {@day}, the length of a day."
        if demand.day is not None:
            fix = "Give the forecast its dates and {@year}."
        raise InputError.of(
            "no-weekdays", "Shifts are for certain weekdays, but the demand names none. " + fix
        )
    if max(shift.length for shift in shifts) > (demand.period or math.inf) + demand.tolerance:
        raise InputError.of(
            "shift-outlasts-period",
            "A shift is longer than the horizon that repeats. Check its unit, or give "
            "{@start=empty}.",
        )


def _clock(start: float, demand: Demand) -> int:
    """The time of day, in steps too fine to matter."""
    midnight = 0.0 if demand.day is None else _day(start, demand) * demand.day
    return round((start - midnight) / (1000 * demand.tolerance) + 0.123)  # Not on a round time.


def _day(start: float, demand: Demand) -> int:
    return math.floor((start + demand.tolerance) / (demand.day or math.inf))


def _starts(shift: Shift, demand: Demand) -> Iterator[float]:
    """Without a period, a shift that began before the first row is worked, and paid, too."""
    assert shift.start is not None
    first, last = demand.span
    if demand.day is None:
        wraps = demand.period is not None
        yield first + (shift.start - first) % (last - first) if wraps else shift.start
        return
    earliest = first - demand.tolerance - (0 if demand.period else shift.length)
    if (last - earliest) / demand.day > 100 * MOST_DUTIES:
        raise InputError.of(
            "too-many-days",
            "The shifts repeat millions of times. Check the units of day and length.",
        )
    number = math.ceil((earliest - shift.start) / demand.day)
    while (start := shift.start + number * demand.day) < last - demand.tolerance:
        yield start
        number += 1


def _free_starts(shift: Shift, demand: Demand) -> Iterator[float]:
    """Within an opening, and always at its start and so as to end at its close."""
    # Where work carries over, one run has all the openings.
    for run, (first, last) in zip(cycle(demand.runs), demand.open_hours.tolist()):
        marks = _marks(run, first, last, demand)
        if demand.period is not None:
            yield from marks[marks < last - demand.tolerance].tolist() or [first]
            continue
        yield first
        latest = last - shift.length
        if latest > first + demand.tolerance:
            inside = (marks > first + demand.tolerance) & (marks < latest - demand.tolerance)
            yield from [*marks[inside].tolist(), latest]


def _marks(run: DemandRun, opens: float, closes: float, demand: Demand) -> Floats:
    if demand.every is None:
        return np.unique(demand.wall.readings(run.edges))
    origin = demand.wall.readings(run.edges[:1])[0] - run.request.queue.edges[0]
    first, last = (np.array([opens, closes]) - origin - demand.tolerance) / demand.every
    count = min(math.ceil(last) - math.ceil(first), 100 * MOST_DUTIES)
    marks: Floats = origin + demand.every * (math.ceil(first) + np.arange(count, dtype=float))
    return marks


def _is_its_day(shift: Shift, start: float, demand: Demand) -> bool:
    if demand.weekday is None:
        return True
    day = _day(start, demand)
    if shift.days is not None and demand.weekday(day) not in shift.days:
        return False
    if shift.date is None:
        return True
    if demand.has_dates:
        return day == day_number(shift.date)
    return demand.weekday(day) == shift.date.weekday()


def _is_unsocial(shift: Shift, start: float, study: Study, demand: Demand) -> bool:
    """Whether a shift without a start of its own would begin or end inside those hours."""
    if study.unsocial_hours is None or shift.start is not None:
        return False
    (first, last), day = study.unsocial_hours, demand.day or math.inf
    times = (start - first) % day, (start + shift.length - first) % day
    return any(demand.tolerance < time < (last - first) % day - demand.tolerance for time in times)


def _laps(shift: Shift, start: float, demand: Demand) -> list[float]:
    """What passes the end of a period is also worked at its beginning."""
    wraps = demand.period is not None and start + shift.length > demand.span[1] + demand.tolerance
    return [start, start - (demand.period or 0)] if wraps else [start]


def _length(shift: Shift, start: float, demand: Demand) -> float:
    """A shift keeps its times on the wall, so a change of the clocks makes it longer or shorter."""
    gained, length = partial(demand.wall.gained, skipped=demand.wall.closings), shift.length
    return length + sum(gained(lap + length) - gained(lap) for lap in _laps(shift, start, demand))


def _spells(shift: Shift, start: float, demand: Demand) -> Iterator[tuple[float, float]]:
    elapsed = demand.wall.elapsed
    pauses = {after + length: (after, length) for after, length in shift.breaks}
    for lap in _laps(shift, start, demand):
        for begins, ends in spells_of(shift):
            after, pause = pauses.get(begins, (begins, 0))  # A break keeps its length.
            first, last = elapsed(lap + after) + pause, elapsed(lap + ends)
            if first < last:
                yield first, last
