"""A queue's past with its special days, from which a forecaster is fitted as of any date."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..model.calendar import weekday
from ..model.checks import Counts
from ..model.errors import InputError
from ..model.notes import Note, Place
from ..readers.date_choice import Date, checked_day
from ..readers.history import Past
from .evidence import Evidence, evidence_of
from .forecaster import DailyCalls, Forecaster
from .history import History
from .level import Scales
from .shape import typical_calls
from .special_days import Adjustments, holidays_of

_MOST_DAYS, _MOST_DAYS_AWAY = 731, 3653
# A last date is unfinished if more calls than these, and this share of its own, are still to come.
_CALLS_TO_COME, _SHARE_TO_COME = 8, 0.002


class Learner:
    """The arguments are as in `forecast`.

    Attributes:
        everything: All the chosen dates, as far as the last has run.
        first_open: The first day that those do not hold whole.
        horizon: The days to forecast.
        notes: Those of reading the holidays and the adjustments.
    """

    def __init__(
        self,
        past: Past,
        holidays: Any = None,
        adjust: Any = None,
        start: Date | None = None,
        days: int = 1,
    ) -> None:
        past.require_dates()
        if isinstance(days, bool) or days not in range(1, _MOST_DAYS + 1):
            template = "{@days} is {days}. Give a whole number from 1 to {limit}."
            raise InputError.of("bad-days", template, days=repr(days), limit=_MOST_DAYS)
        self._past, self.notes = past, list[Note]()
        evidence, self.first_open = _to_its_end(evidence_of(past))
        self.horizon = self._horizon(evidence.history, start, int(days))
        self.everything = evidence.merged(past.step)
        known = [*evidence.history.days.tolist(), *past.daily.calls]
        latest = max(int(self.horizon[0]), int(evidence.history.days[-1]))
        span = range(min(known), latest + self.horizon.size + 7)
        self.holidays = holidays_of(holidays, past.options, span, self.notes)
        self.adjustments = Adjustments.of(adjust, past.name, past.options, self.notes)

    def before(self, day: int, scales: Scales | None = None) -> tuple[Forecaster, Evidence]:
        """What could have been known on the eve of a day. `scales` are as in `Forecaster`."""
        history, log, notes = self.everything
        if day <= history.days[-1]:
            history, log, notes = evidence_of(self._past, day).merged(self._past.step)
        history = self.adjustments.undone(history)
        if not np.nansum(history.calls) > 0:
            template = "{@adjust} covers every date of the history, and leaves none to learn from."
            raise InputError.of("no-calls", template)
        model = Forecaster(history, self.holidays, self._daily(day, history), scales)
        return model, Evidence(history, log, list(notes))

    def _horizon(self, history: History, start: Date | None, days: int) -> Counts:
        first = self.first_open if start is None else checked_day("start", start)
        known, label = history.days, history.calendar.day_label
        if not known[0] < first <= known[-1] + _MOST_DAYS_AWAY:
            raise InputError.of(
                "start-outside",
                "the forecast would start on {start}. It must start after the history's first "
                "date, and within ten years of its last. That runs from {first} to {last}.",
                Place(self._past.source),
                start=label(first),
                first=label(known[0]),
                last=label(known[-1]),
            )
        horizon = first + np.arange(days)
        open_weekdays = history.weekdays[history.observed.any(axis=1)]
        # After a Friday, the next day of a service that closes at weekends is Monday.
        while start is None and not np.isin(weekday(horizon), open_weekdays).any():
            horizon += 1
        return horizon

    def _daily(self, day: int, history: History) -> DailyCalls | None:
        """A workbook's totals of the chosen dates before a day, with adjustments undone."""
        if not (totals := self._past.daily.calls):
            return None
        days = np.array(sorted(totals))
        days = days[self._past.dates.holds(days) & (days < day)]
        usual = typical_calls(history)[weekday(days)]
        factors = self.adjustments.past_factors(days, history)[0]
        factor = (usual * factors).sum(axis=1) / np.maximum(usual.sum(axis=1), 1e-9)
        calls = np.array([totals[each] for each in days.tolist()])
        return DailyCalls(days, calls / np.where(factor > 0, factor, np.nan))


def _to_its_end(evidence: Evidence) -> tuple[Evidence, int]:
    """Without the rest of an unfinished last date, and the first day that it does not hold whole.

    A report that is run during the day may list the rows to come as zeros.
    """
    history = evidence.history
    last = np.flatnonzero(np.nansum(history.calls, axis=1) > 0)[-1]
    history = history.on(np.arange(history.days.size) <= last)
    end = int(np.flatnonzero(history.calls[-1] > 0)[-1]) + 1
    usual = np.zeros(history.clocks.size)
    earlier = history.on(history.days < history.days[-1])
    if earlier.observed.any():
        week = typical_calls(earlier)
        of_weekday = week[history.weekdays[-1]]
        usual = of_weekday if of_weekday.any() else week.max(axis=0)
    if usual[end:].sum() <= max(_CALLS_TO_COME, _SHARE_TO_COME * usual.sum()):
        return evidence._replace(history=history), int(history.days[-1]) + 1
    calls = history.calls.copy()
    # A log stops somewhere inside its last slot.
    calls[-1, end - (evidence.log is not None) :] = np.nan
    return evidence._replace(history=replace(history, calls=calls)), int(history.days[-1])
