"""An answer as named values, for CSV and JSON. Durations are seconds, and shares fractions."""

from typing import Any

import numpy as np

from ....model.calendar import DAY, HOUR
from ....planning import service as services
from ....planning.answer import Answer
from ....planning.service import Service, hours
from ... import Sheet, Style

_MEASURES = (
    *("service_level", "asa", "abandon_probability", "occupancy"),
    *("delay_probability", "block_probability", "mean_wait", "mean_queue"),
)
_ON_A_BAD_DAY = ("service_level", "asa", "abandon_probability")
_OF_REDIALS = ("redials", "first_call_service_level", "redial_service_level")
_STYLES: dict[str, Style] = {
    "calls": "amount",
    "redials": "amount",
    "mean_queue": "amount",
    "aht": "duration",
    "asa": "duration",
    "mean_wait": "duration",
    "overtime": "duration",
    "service_level": "share",
    "occupancy": "share",
    "probability": "share",
    "hours": "hours",
}
_ROUNDED = ("asa", "mean_wait", "mean_queue", "overtime", "redials")


def sheet(name: str, columns: dict[str, list[Any]]) -> Sheet:
    """Each column's style follows from how its name ends."""
    stems = {column: column.removesuffix("_stderr") for column in columns}
    styles = {c: style for c in columns for end, style in _STYLES.items() if stems[c].endswith(end)}
    decimals = {column: 6 for column in columns if stems[column].endswith(_ROUNDED)}
    return Sheet(name, columns, styles, decimals=decimals)


def intervals(answer: Answer) -> dict[str, list[Any]]:
    """A column for each field, with a value for each row."""
    forecast, service = answer.forecast, answer.service
    arrays = {
        "open": forecast.open,
        "filled": forecast.filled,
        "calls": forecast.calls,
        "aht": forecast.aht,
        "agents": service.agents,
        "scheduled": answer.scheduled,
        "leaving": answer.leaving,
        "erlang_c_agents": answer.erlang_c_agents,
        **{name: service.measure(name) for name in (*_MEASURES, "overtime")},
        "missed": service.missed,
        "aht_filled": forecast.aht_filled,
    }
    if service.bad_day is not None:
        arrays |= {f"bad_day_{name}": service.bad_day.measure(name) for name in _ON_A_BAD_DAY}
    if service.has_redials:
        arrays |= {name: service.measure(name) for name in _OF_REDIALS}
    if service.is_sampled:
        arrays |= {f"{name}_stderr": service.stderr(name) for name in _MEASURES}
    columns = {name: array.tolist() for name, array in arrays.items() if array is not None}
    return {"start": forecast.start, **columns}


def days(answer: Answer) -> list[dict[str, Any]]:
    forecast = answer.forecast
    return [
        {
            "day": forecast._calendar.day_label(int(forecast.times[rows.start]) // DAY) or None,
            **_together(answer, rows),
        }
        for rows in services.days(forecast)
    ]


def totals(answer: Answer) -> dict[str, Any]:
    forecast = answer.forecast
    everything = slice(0, len(forecast))
    found = _together(answer, everything)
    found["approximate"] = answer.service.is_approximate
    found["converged"] = not answer.service.unsettled
    if answer.erlang_c is not None:
        found["erlang_c"] = _delivered(answer.erlang_c, everything)
    if answer.baseline is not None:
        found["without_what_if"] = _delivered(answer.baseline, everything)
    if answer.patient_agents is not None:
        needed = hours(forecast, answer.patient_agents)
        found["agent_hours_if_nobody_hung_up"] = needed
        found["agent_hours_saved_by_hang_ups"] = needed - found["agent_hours"]
    return {**found, **answer.values}


def summaries(answer: Answer) -> list[Sheet]:
    """The days and the totals, as tables."""
    everything = slice(0, len(answer.forecast))
    rows = [{"plan": f"This {answer.noun}", **_together(answer, everything)}]
    rivals = {"Without the what-if": answer.baseline, "Erlang C's plan": answer.erlang_c}
    rows += [{"plan": name, **_delivered(s, everything)} for name, s in rivals.items() if s]
    return [
        sheet(name, {column: [row.get(column) for row in table] for column in table[0]})
        for name, table in (("Days", days(answer)), ("Totals", rows))
    ]


def of_redials(service: Service, rows: slice) -> dict[str, Any]:
    """How many there are, and the service levels of both kinds of call."""
    found = {"redials": float(np.nansum(service.measure("redials")[rows]))}
    for kind in ("first_call", "redial"):
        calls, levels = (service.measure(kind + end)[rows] for end in ("s", "_service_level"))
        total = np.nansum(calls)
        found[f"{kind}_service_level"] = (
            float(np.nansum(calls * levels) / total) if total else np.nan
        )
    return found


def _together(answer: Answer, rows: slice) -> dict[str, Any]:
    forecast = answer.forecast
    found: dict[str, Any] = {"calls": services.calls(forecast, rows)}
    found |= _delivered(answer.service, rows)
    if answer.scheduled is not None:
        found["scheduled_hours"] = hours(forecast, answer.scheduled[rows])
    if answer.erlang_c_agents is not None:
        found["erlang_c_hours"] = hours(forecast, answer.erlang_c_agents[rows])
    return found


def _delivered(service: Service, rows: slice) -> dict[str, Any]:
    summary = service.summary(rows)
    found = {
        "agent_hours": hours(service.forecast, service.agents[rows]),
        "overtime_hours": summary.overtime / HOUR if summary else 0.0,
        "peak_agents": int(service.agents[rows].max()),
        "missed_intervals": int(service.missed[rows].sum()),
        **{name: getattr(summary, name) if summary else None for name in _MEASURES},
    }
    if service.bad_day is not None:
        bad = service.bad_day.summary(rows)
        found |= {f"bad_day_{name}": getattr(bad, name) if bad else None for name in _ON_A_BAD_DAY}
    if service.has_redials:
        found |= of_redials(service, rows)
    if service.is_sampled:
        errors = {name: service.pooled_stderr(name, rows) for name in _MEASURES}
        found |= {f"{name}_stderr": error if summary else None for name, error in errors.items()}
    return found
