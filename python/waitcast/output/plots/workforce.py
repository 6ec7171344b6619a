"""A planner's file: its demand, agents and service, on the file's own clock."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.calendar import DAY, HOUR, describe_clock
from ...planning.answer import Answer
from ...planning.service import Service
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TICKS = 8


def plot_work_plan(answer: Answer, axes: "Sequence[Axes] | None") -> "Sequence[Axes]":
    above, below = style.panels(axes, 2)
    forecast, service = answer.forecast, answer.service
    # Every row's start and end, so that a line breaks where rows are absent.
    seconds = np.union1d(forecast.times, forecast.times + forecast.interval)
    midnight = int(seconds[0]) // DAY * DAY
    edges = (seconds - midnight) / HOUR

    def draw(panel: "Axes", values: Any, label: str, colour: str, **options: Any) -> None:
        shown = np.full(edges.size - 1, np.nan)
        shown[np.searchsorted(seconds, forecast.times[forecast.open])] = values[forecast.open]
        style.steps(panel, edges, shown, label=label, color=colour, **options)

    def draw_service(service: Service, label: str, colour: str) -> None:
        draw(above, service.agents, label, colour)
        draw(below, service.measure("service_level"), label, colour)

    load = forecast.calls * forecast.aht / forecast.interval
    draw(above, load, "Offered load (Erlangs)", style.GREY, linewidth=1)
    if answer.erlang_c is not None:
        draw_service(answer.erlang_c, "Erlang C's plan", style.ORANGE)
    draw_service(service, f"This {answer.noun}", style.BLUE)
    if service.bad_day is not None:
        draw(below, service.bad_day.measure("service_level"), "On a bad day", style.PURPLE)
    if target := answer.study.service_level:
        below.axhline(target.goal, label="Target", color="black", linestyle="--", linewidth=1)

    span = int(seconds[-1] - seconds[0])
    unit = DAY if span > DAY else HOUR
    step = unit * -(-span // (unit * _MOST_TICKS))
    ticks = range(midnight if span > DAY else -(-int(seconds[0]) // HOUR) * HOUR, seconds[-1], step)
    day_label = forecast._calendar.day_label
    labels = [day_label(t // DAY) if span > DAY else describe_clock(t % DAY) for t in ticks]
    below.set_xticks([(t - midnight) / HOUR for t in ticks], labels, fontsize="small")
    above.set(ylabel="Agents", ylim=(0, None))
    below.set(ylabel="Service level", xlabel="Day" if span > DAY else "Time of day")
    style.as_percent(below)
    style.legend(above)
    style.legend(below)
    return above, below
