"""Pictures of a network's course, and of a plan's profit."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from ...fluid.course import Course
from ...fluid.delay import Delay
from ...networks.profit import Profit, ProfitPlan
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_course(course: Course, axes: "Axes | None", unit: str) -> "Axes":
    (panel,) = style.panels(axes, 1)
    order = np.argsort(course.times)
    times = course.times[order]
    means, lows, highs = (
        np.where(np.isfinite(values), values.clip(0), np.nan)[order].T
        for values in map(course._table, (course.mean, *course.quantile([0.1, 0.9])))
    )
    marker = "o" if times.size == 1 else None
    for i, (name, colour) in enumerate(zip(course._names, cycle(style.COLOURS))):
        label = f"{style.plain(name)}: mean, and 10% to 90%"
        panel.plot(times, means[i], color=colour, marker=marker, label=label)
        panel.fill_between(times, lows[i], highs[i], color=colour, alpha=0.2, linewidth=0)
    panel.set_ylabel(style.timed("Delay", unit) if isinstance(course, Delay) else "Customers")
    panel.set_xlabel(style.timed("Time", unit))
    panel.set_ylim(bottom=0)
    panel.set_title(course.method + ", approximate" * course.approximate, loc="right", size="small")
    style.legend(panel, 2)
    return panel


def plot_profit(result: Profit, axes: "Sequence[Axes] | None", unit: str) -> "Sequence[Axes]":
    above, below = style.panels(axes, 2)
    edges = result.queue.edges
    style.step_band(
        above,
        edges,
        0 * result.queue.load,
        result.queue.load,
        color=style.GREY,
        label="Offered load",
    )
    style.steps(above, edges, result.servers, color=style.BLUE, label="Servers")
    below.plot(edges, np.append(0, result.profit.cumsum()), color=style.BLUE, label="Expected")
    if isinstance(result, ProfitPlan):
        control = result.control
        above.plot(control.times, control.agents, color=style.ORANGE, label="Fluid control")
        below.plot(edges[-1], result.fluid_profit, "o", color=style.GREY, label="Fluid promise")
    above.set_ylabel("Agents")
    below.set_ylabel("Profit so far")
    below.set_xlabel(style.timed("Time", unit))
    for panel in (above, below):
        style.legend(panel)
    return above, below
