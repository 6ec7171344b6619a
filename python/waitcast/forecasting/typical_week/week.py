"""From a history to the rows of a typical week."""

import numpy as np

from ...model.calendar import HOUR, WEEKDAYS, describe_clock
from ...model.checks import Counts, Flags, Floats, frozen
from ...model.errors import InputError
from ...model.queue import MOST_FORECAST_ERROR
from ...model.runs import runs
from ...model.wording import describe_duration
from . import warnings
from .handle_times import typical_handle_times
from .history import History
from .level import recent_dates, recent_level
from .result import Fit
from .volume import as_share, forecast_errors, typical_calls

# The reader takes a shorter gap between rows for missing data, not for a closure.
_SHORTEST_GAP = 2 * HOUR


def typical_week(source: str, history: History, aht: float | None, notes: list[str]) -> Fit:
    """All that volumes and handle times by interval can tell. `aht` stands in for the latter."""
    if not np.nansum(history.calls[history.open]) > 0:
        raise InputError(f"{source}: there are no calls in the open hours of these dates.")
    calls = typical_calls(history)
    rows = _rows(history)
    weekday, slot = np.nonzero(rows)
    names = [name[:3] for name in WEEKDAYS]
    if not history.calendar.knows_weekdays:
        names = [f"Day {day}" for day in range(1, 8)]
        if first := history.calendar.day_label(history.days[0]):
            notes.append(f"Day 1 is {first} and every seventh day after it.")

    level = recent_level(history, history.calls)
    if not recent_dates(history).all():
        notes.append(
            f"Calls are at the level of the last four weeks: {level:.1%} of the mean of all dates."
        )
    if np.any(history.open_share < 1):
        notes.append("A row that is only partly open has the rate of its open part throughout.")

    findings = []
    handle_times = None
    if aht is None and history.timed.any():
        handle_times = typical_handle_times(history)[rows]
        aht = float(history.work.sum() / history.timed.sum())
        notes.append("Handle times lean on the same time of other days where calls are few.")
    elif aht is not None:
        handle_times = np.full(slot.size, float(aht))
    findings.append(
        f"Mean handle time {describe_duration(aht)}."
        if aht
        else "There are no handle times: give --aht, here or when you staff."
    )

    errors = forecast_errors(history, calls)
    error = daily_error = None
    if errors is None:
        findings.append("The forecast error is unknown: it takes two dates of one weekday.")
    else:
        error = round(min(as_share(errors.interval), MOST_FORECAST_ERROR), 4)
        daily_error = round(as_share(errors.day), 4)
        findings.append(
            f"Forecast error {error:.1%} for an interval and {daily_error:.1%} for a day's total, "
            "beyond the chance of random arrivals."
        )
    return Fit(
        source=source,
        dates=history.days.size,
        interval=history.step,
        weekday=tuple(names[day] for day in weekday),
        time=tuple(describe_clock(clock) for clock in history.clocks[slot].tolist()),
        calls=frozen((level * calls / history.open_share)[rows].round(4)),
        aht=None if handle_times is None else frozen(np.maximum(handle_times.round(1), 0.1)),
        agents=None if history.agents is None else typical_agents(history, history.agents),
        agents_named=None,
        mean_aht=aht,
        aht_cv=None,
        patience=None,
        forecast_error=error,
        daily_error=daily_error,
        findings=tuple(findings),
        assumptions=tuple(notes),
        warnings=tuple(warnings.about_volume(history, calls, errors)),
    )


def typical_agents(history: History, agents: Floats) -> Counts | None:
    """The nearest whole number for each row, at the recent level, and at least one while open."""
    rows = _rows(history)
    means = history.mean(agents)[rows] * recent_level(history, agents, steadying=0)
    known = np.flatnonzero(~np.isnan(means))
    if not known.size:
        return None
    whole = np.floor(np.interp(np.arange(means.size), known, means[known]) + 0.5)
    is_open = history.total(history.open)[rows] > 0
    return frozen((np.maximum(whole, 1) * is_open).astype(np.int64))


def _rows(history: History) -> Flags:
    """The open slots of the week, and the short closures between them."""
    rows: Flags = history.total(history.open) > 0
    for gap in runs(~rows.ravel()):
        inside = gap.start > 0 and gap.stop < rows.size
        if inside and (gap.stop - gap.start) * history.step < _SHORTEST_GAP:
            rows.flat[gap] = True
    return rows
