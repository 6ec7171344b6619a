"""An answer as named values, for CSV and JSON. Durations are seconds, and shares fractions."""

from typing import Any

from ..io.clock import DAY, HOUR
from . import service as services
from .answer import Answer
from .service import Service, hours

_MEASURES = (
    *("service_level", "asa", "abandon_probability", "occupancy"),
    *("delay_probability", "block_probability", "mean_wait", "mean_queue"),
)
DECIMALS = dict.fromkeys((*_MEASURES, "overtime"), 8) | dict.fromkeys(
    ("asa", "mean_wait", "mean_queue", "overtime"), 6
)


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
        "erlang_c_agents": answer.erlang_c_agents,
        **{name: service.measure(name) for name in (*_MEASURES, "overtime")},
        "missed": service.missed,
        "aht_filled": forecast.aht_filled,
    }
    columns = {name: array.tolist() for name, array in arrays.items() if array is not None}
    return {"start": forecast.start, **columns}


def days(answer: Answer) -> list[dict[str, Any]]:
    forecast = answer.forecast
    return [
        {
            "day": forecast.calendar.day_label(int(forecast.times[rows.start]) // DAY) or None,
            **_together(answer, rows),
        }
        for rows in services.days(forecast)
    ]


def totals(answer: Answer) -> dict[str, Any]:
    forecast = answer.forecast
    everything = slice(0, len(forecast))
    found = _together(answer, everything)
    if answer.erlang_c is not None:
        found["erlang_c"] = _delivered(answer.erlang_c, everything)
    if answer.patient_agents is not None:
        needed = hours(forecast, answer.patient_agents)
        found["agent_hours_if_nobody_hung_up"] = needed
        found["agent_hours_saved_by_hang_ups"] = needed - found["agent_hours"]
    return found


def _together(answer: Answer, rows: slice) -> dict[str, Any]:
    forecast = answer.forecast
    found: dict[str, Any] = {"calls": float(forecast.calls[rows][forecast.open[rows]].sum())}
    found |= _delivered(answer.service, rows)
    if answer.scheduled is not None:
        found["scheduled_hours"] = hours(forecast, answer.scheduled[rows])
    if answer.erlang_c_agents is not None:
        found["erlang_c_hours"] = hours(forecast, answer.erlang_c_agents[rows])
    return found


def _delivered(service: Service, rows: slice) -> dict[str, Any]:
    summary = service.summary(rows)
    return {
        "agent_hours": hours(service.forecast, service.agents[rows]),
        "overtime_hours": summary.overtime / HOUR if summary else 0.0,
        "peak_agents": int(service.agents[rows].max()),
        "missed_intervals": int(service.missed[rows].sum()),
        **{name: getattr(summary, name) if summary else None for name in _MEASURES},
    }
