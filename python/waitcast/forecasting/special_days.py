"""Holidays, from a country's calendar or the user's list, and the user's adjustments."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..model import checks
from ..model.calendar import DAY, day_number, wall_time, weekday
from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.notes import Note, assumption, warning
from ..model.wording import counted, quoted
from ..readers.date_choice import checked_day
from ..readers.intervals.options import Options
from ..readers.special_days import UNNAMED, Adjustment, read_adjustments, read_holidays
from ..readers.table import all_quoted
from .history import History

# Public holidays on which most businesses work, so that the others say little about them.
_WORKING = {"US": ("Martin Luther King", "Washington", "Juneteenth", "Columbus", "Veterans")}
_COUNTRY = re.compile(r"([A-Za-z]{2,3})(?:-([\w ]{1,30}))?")
# The priors' standard deviations, in log volume: on the day, the first open day after, and the eve.
_SHARED = (0.6, 0.12, 0.03)
_SHARED_IF_WORKING = (0.1, 0.04, 0.01)
_OWN = (0.3, 0.06, 0.08)
_OWN_IF_WORKING = (0.08, 0.03, 0.01)
_MOST_EFFECTS = 120


class Holidays(NamedTuple):
    names: Mapping[int, str]
    """By day number."""
    working: frozenset[str]
    """The names of those on which most businesses work."""
    open_weekdays: Sequence[bool] = (True,) * 7
    """From Monday."""

    def among(self, days: Counts) -> Flags:
        return np.isin(days, list(self.names))

    def effects(self, days: Counts, seen: Counts) -> Floats:
        """Regressors as [day, effect], in units of their priors' standard deviations.

        Holidays share an effect, and each name adds its own. Names that touch no date in `seen`
        have one column between them, which only widens their forecasts.
        """
        row_of = {day: row for row, day in enumerate(days.tolist())}
        known = set(seen.tolist())
        cells: dict[tuple[object, int], dict[int, float]] = {}
        for day, name in self.names.items():
            working = name in self.working
            shared, particular = (
                (_SHARED_IF_WORKING, _OWN_IF_WORKING) if working else (_SHARED, _OWN)
            )
            for place, touched in enumerate(self._touched(day)):
                if touched is not None and touched in row_of:
                    cells.setdefault((working, place), {})[touched] = shared[place]
                    cells.setdefault((name, place), {})[touched] = particular[place]
        learnt = [key for key, column in cells.items() if not known.isdisjoint(column)]
        learnt = sorted(learnt, key=lambda key: -len(cells[key]))[:_MOST_EFFECTS]
        design = np.zeros((days.size, len(learnt) + 1))
        for key, column in cells.items():
            at = learnt.index(key) if key in learnt else -1
            for day, deviation in column.items():
                design[row_of[day], at] = np.hypot(design[row_of[day], at], deviation)
        return design

    def _touched(self, day: int) -> tuple[int | None, ...]:
        """The holiday, the first open day after it and its eve, unless it falls on a closed day."""
        if not self.open_weekdays[weekday(day)]:
            return ()
        after = day + 1
        while after in self.names or not self.open_weekdays[weekday(after)]:
            after += 1
        return day, after, None if day - 1 in self.names else day - 1


def holidays_of(given: Any, options: Options, days: range, notes: list[Note]) -> Holidays:
    """Those that the setting gives: a country, a file, a date, dates with names, or a list of any.

    `days` spans the history and the forecast.
    """
    names: dict[int, str] = {}
    working: set[str] = set()
    for each in given if isinstance(given, list | tuple | set | np.ndarray) else [given]:
        text = each if isinstance(each, str) else ""
        if country := _COUNTRY.fullmatch(text):
            public = _public_holidays(country[1].upper(), country[2], days)
            minor = _WORKING.get(country[1].upper(), ())
            working |= {name for name in public.values() if any(part in name for part in minor)}
            names = public | names
            template = "Holidays are the public ones of {country}."
            notes.append(assumption("holidays", template, country=each))
        elif isinstance(each, Mapping):
            names |= {checked_day("holidays", date): str(name) for date, name in each.items()}
        elif isinstance(each, datetime.date | np.datetime64) or re.fullmatch(r"[\d-]+", text):
            names[checked_day("holidays", each)] = UNNAMED
        elif each is not None:
            names |= read_holidays(each, options, notes)
    return Holidays(names, frozenset(working))


def _public_holidays(country: str, region: str | None, days: range) -> dict[int, str]:
    import holidays

    years = range(wall_time(days.start * DAY).year, wall_time(days.stop * DAY).year + 1)
    try:
        # One language, so that the names do not depend on the user's locale.
        calendar = holidays.country_holidays(
            country, region and region.upper(), years, language="en_US"
        )
    except NotImplementedError:
        raise InputError.of(
            "unknown-country",
            "{@holidays}: no calendar is known for {country}. Give a code such as US, GB-ENG or "
            "DE-BY, or a file of dates.",
            country=quoted(f"{country}-{region}" if region else country),
        ) from None
    return {day_number(date): name for date, name in calendar.items()}


class Adjustments(NamedTuple):
    """What the user knows and the history does not. They apply in order."""

    rows: Sequence[Adjustment] = ()

    @classmethod
    def of(cls, given: Any, queue: str, options: Options, notes: list[Note]) -> "Adjustments":
        """Those of one queue from a file, or from each date's change in volume."""
        if given is None:
            return cls()
        if not isinstance(given, Mapping):
            rows = read_adjustments(given, options, notes)
            others = {
                row.queue for row in rows if row.queue.casefold() not in ("", queue.casefold())
            }
            if others:
                template = "Passed over the adjustments for other queues: {queues}."
                names = all_quoted(sorted(others))
                notes.append(assumption("adjustments-of-others", template, queues=names))
            return cls([row for row in rows if row.queue not in others])
        rows = []
        for date, value in given.items():
            change, day = checks.numbers("adjust", value), checked_day("adjust", date)
            checks.require(
                "adjust", change, change >= -1, "A change is -1 or more: 0.2 for 20% up."
            )
            rows.append(Adjustment(day, day, factor=1 + checks.one("adjust", change)))
        return cls(rows)

    def undone(self, history: History) -> History:
        """The history as it would have been without those that fall in it."""
        if not self.rows:
            return history
        factors, stretch = self.past_factors(history.days, history)
        calls = history.calls / np.where(factors > 0, factors, np.nan)
        return replace(history, calls=calls, work=history.work / stretch)

    def past_factors(self, days: Counts, history: History) -> tuple[Floats, Floats]:
        """As `applied`, with 0 where a number of calls was given: that hides the ordinary one."""
        factors, stretch = np.ones((2, days.size, history.clocks.size))
        for row in self.rows:
            share = _covered(row, days, history)
            factors *= share == 0 if row.calls is not None else 1 + share * (row.factor - 1)
            stretch *= 1 + share * (row.aht_factor - 1)
        return factors, stretch

    def applied(
        self, days: Counts, history: History, calls: Floats, closed: Flags, notes: list[Note]
    ) -> tuple[Floats, Floats]:
        """The factors for these days' calls and for their handle times, as [date, slot].

        The `closed` days get calls only from a row that gives a number.
        """
        factors, stretch = np.ones((2, *calls.shape))
        factors[closed] = 0
        used = 0
        for row in self.rows:
            share = _covered(row, days, history)
            used += bool(share.any())
            if row.calls is not None:
                usual = (share * calls).sum(axis=1, keepdims=True)
                if row.calls and share.any() and not usual.any():
                    raise InputError.of(
                        "adjustment-while-closed",
                        "these calls fall in hours that the history has closed, so it cannot "
                        "spread them over the day. Add those rows to the forecast yourself.",
                        row.place,
                    )
                factors += share * (row.calls / np.maximum(usual, 1e-9) - factors)
            factors *= 1 + share * (row.factor - 1)
            stretch *= 1 + share * (row.aht_factor - 1)
        if used:
            template = "Applied {rows} to the dates forecast."
            notes.append(assumption("adjusted", template, rows=counted(used, "adjustment")))
        elif self.rows and all(row.first > history.days[-1] for row in self.rows):
            template = "No row of {@adjust} falls on the dates forecast. Check its dates."
            notes.append(warning("adjustments-unused", template))
        return factors, stretch


def _covered(row: Adjustment, days: Counts, history: History) -> Floats:
    """The share of each slot that an adjustment covers, as [date, slot]."""
    clocks, step = history.clocks, history.step
    overlap = np.minimum(clocks + step, row.end) - np.maximum(clocks, row.start)
    return np.outer((days >= row.first) & (days <= row.last), np.maximum(overlap, 0) / step)
