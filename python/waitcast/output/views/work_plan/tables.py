"""An answer as a table to read: a line for each interval, or for each day."""

from collections.abc import Callable, Sequence

import numpy as np

from ....model.calendar import DAY, WEEKDAYS, Calendar, describe_clock, weekday
from ....model.checks import Counts, Floats
from ....model.render import Z_95
from ....planning.answer import Answer
from ....planning.service import Service, calls, days, hours
from ... import figures
from ...display import Display

BAD_DAY = "Bad\nday"
MARGIN = "+/-"


def spans_days(answer: Answer) -> bool:
    times = answer.forecast.times
    return bool(times[-1] - times[0] >= DAY)


def by_interval(answer: Answer) -> Display:
    forecast, service = answer.forecast, answer.service
    # Closed hours take one line, however many rows they have.
    shown = forecast.open | np.append(True, forecast.open[:-1])

    def cells(values: Floats | Counts, spell: Callable[[float], str]) -> list[str]:
        pairs = zip(values[shown].tolist(), forecast.open[shown].tolist(), strict=True)
        return [spell(value) if is_open else "" for value, is_open in pairs]

    times = forecast.times[shown].tolist()
    if not spans_days(answer):
        starts = [describe_clock(time % DAY) for time in times]
    else:
        starts = [forecast._calendar.label(time) for time in times]
    columns = {
        "Start": starts,
        "Calls": cells(forecast.calls, figures.amount),
        **{name: cells(values, figures.amount) for name, values in _redials(answer).items()},
        "AHT": cells(forecast.aht, figures.span),
        **{name: cells(agents, figures.amount) for name, agents in head_counts(answer).items()},
    }
    for name, (heading, spell) in measures_shown(answer).items():
        columns[heading] = cells(service.measure(name), spell)
        if name == "service_level" and service.is_sampled:
            columns[MARGIN] = cells(Z_95 * service.stderr(name), figures.share)
        if name == "service_level" and (bad := service.bad_day):
            columns[BAD_DAY] = cells(bad.measure(name), spell)
    columns[""] = [_remark(answer, row) for row in np.flatnonzero(shown).tolist()]
    return Display.of(columns)


def by_day(answer: Answer) -> Display:
    forecast, service = answer.forecast, answer.service
    dates = days(forecast)
    summaries = [service.summary(rows) for rows in dates]

    def cells(texts: Sequence[str]) -> list[str]:
        return [text if summary else "" for text, summary in zip(texts, summaries, strict=True)]

    columns = {
        "Day": [
            day_name(forecast._calendar, int(forecast.times[rows.start]) // DAY) for rows in dates
        ],
        "Calls": cells([figures.amount(calls(forecast, rows)) for rows in dates]),
        **{
            name: cells([figures.amount(float(np.nansum(values[rows]))) for rows in dates])
            for name, values in _redials(answer).items()
        },
        "Peak\nagents": cells([f"{service.agents[rows].max():,}" for rows in dates]),
    }
    for name, agents in head_counts(answer).items():
        totals = [figures.hours(hours(forecast, agents[rows]), forecast.interval) for rows in dates]
        columns[f"{name.removesuffix('s')}\nhours"] = cells(totals)
    for name, (heading, spell) in measures_shown(answer).items():
        columns[heading] = [spell(getattr(day, name)) if day else "" for day in summaries]
        if name == "service_level" and service.is_sampled:
            columns[MARGIN] = cells([margin(service, name, rows) for rows in dates])
        if name == "service_level" and (bad := service.bad_day):
            bad_days = map(bad.summary, dates)
            columns[BAD_DAY] = [spell(day.service_level) if day else "" for day in bad_days]
    if service.missed.any():
        columns["Misses"] = cells([f"{service.missed[rows].sum():,}" for rows in dates])
    columns[""] = ["" if summary else "closed" for summary in summaries]
    return Display.of(columns)


def measures_shown(answer: Answer) -> dict[str, tuple[str, Callable[[float], str]]]:
    """The heading and the spelling of each measure that says something about this model."""
    model = answer.study.model
    shown: dict[str, tuple[str, Callable[[float], str]]] = {
        "service_level": ("Service\nlevel", figures.service_level),
        "asa": ("ASA", figures.span),
    }
    if model.patience is not None:
        shown["abandon_probability"] = ("Hang\nup", figures.share)
    if model.capacity is not None:
        shown["block_probability"] = ("Blocked", figures.share)
    return shown | {"occupancy": ("Occupancy", figures.share)}


def margin(service: Service, name: str, rows: slice) -> str:
    """How far a sampled measure's 95% confidence interval reaches each way."""
    reach = Z_95 * service.pooled_stderr(name, rows)
    return f"{reach:,.1f} s" if name == "asa" else figures.share(reach)


def head_counts(answer: Answer) -> dict[str, Counts | Floats]:
    counts: dict[str, Counts | Floats] = {"Agents": answer.service.agents}
    if answer.scheduled is not None and answer.study.shrinkage.applies:
        counts["Scheduled"] = answer.scheduled
    if answer.erlang_c is not None:
        counts["Erlang C"] = answer.erlang_c.agents
    return counts


def _redials(answer: Answer) -> dict[str, Floats]:
    return {"Redials": answer.service.measure("redials")} if answer.service.has_redials else {}


def _remark(answer: Answer, row: int) -> str:
    forecast, service = answer.forecast, answer.service
    if not forecast.open[row]:
        return "closed"
    remarks = {
        "overloaded" if service.overloaded[row] else "miss": service.missed[row],
        "filled": forecast.filled[row] or forecast.aht_filled[row],
    }
    return ", ".join(remark for remark, applies in remarks.items() if applies)


def day_name(calendar: Calendar, day: int) -> str:
    label = calendar.day_label(day) or f"Day {day + 1}"
    return f"{WEEKDAYS[weekday(day)][:3]} {label}" if calendar.has_dates else label
