"""Demand and staffing above, and the service that they give below."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...model.render import Z_95, method_label
from ...model.results import Performance, Plan
from ...model.targets import Target
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIMES = ("asa", "mean_wait")
_MEASURES = {
    "service_level": ("Answered within {}", style.BLUE),
    "tail_probability": ("Would wait over {}", style.SKY),
    "abandon_probability": ("Hang up", style.ORANGE),
    "block_probability": ("Blocked", style.PURPLE),
    "occupancy": ("Occupancy", style.GREEN),
    "asa": ("Average speed of answer", style.GREY),
    "mean_wait": ("Mean wait", "black"),
}
_OVER = {"interval": "", "start": " at each start", "horizon": " overall"}


def plot_performance(
    result: Performance, axes: "Sequence[Axes] | None", unit: str
) -> "Sequence[Axes]":
    above, below = style.panels(axes, 2)
    _demand(above, result)
    _service(below, result, _usual_measures(result), (), unit)
    return above, below


def plot_plan(plan: Plan, axes: "Sequence[Axes] | None", unit: str) -> "Sequence[Axes]":
    above, below = style.panels(axes, 2)
    result = plan.performance
    _demand(above, result)
    if plan.missed.size:
        missed = np.where(plan.met.all(axis=0), np.nan, 1)
        options = {"color": style.RED, "alpha": 0.13, "transform": below.get_xaxis_transform()}
        style.step_band(
            below, result.queue.edges, 0 * missed, missed, label="Misses a target", **options
        )
    # The result has no curve for a target that counts by another threshold.
    targets = [each for each in plan.targets if each._threshold in (None, result._threshold)]
    measures = list(dict.fromkeys(each.measure for each in targets)) or _usual_measures(result)
    _service(below, result, measures, targets, unit)
    return above, below


def _usual_measures(result: Performance) -> list[str]:
    queue = result.queue
    extras = {"abandon_probability": queue.patience, "block_probability": queue.capacity}
    return ["service_level", *(name for name, applies in extras.items() if applies)]


def _demand(panel: "Axes", result: Performance) -> None:
    edges, load = result.queue.edges, result.queue.load
    style.step_band(panel, edges, 0 * load, load, color=style.GREY, alpha=0.3, label="Offered load")
    if result.bad_day is not None:
        bad_load = result.bad_day.queue.load
        style.steps(panel, edges, bad_load, color=style.GREY, linestyle=":", label="On a bad day")
    style.steps(panel, edges, result.servers, color=style.BLUE, label="Servers")
    panel.set_ylabel("Servers; load (Erlangs)")
    panel.set_xlim(edges[0], edges[-1])
    panel.set_ylim(bottom=0)
    style.legend(panel)


def _service(
    panel: "Axes", result: Performance, measures: list[str], targets: Sequence[Target], unit: str
) -> None:
    shares = [name for name in measures if name not in _TIMES]
    times = [name for name in measures if name in _TIMES]
    time_panel: Axes = panel.twinx() if shares and times else panel
    for name in measures:
        own = [target for target in targets if target.measure == name]
        _measure(time_panel if name in times else panel, result, name, own, unit)
    if result.bad_day is not None:
        panel.plot([], [], ":", color=style.GREY, label="On a bad day")
    if shares:
        wholes = {"server time" if name == "occupancy" else "customers" for name in shares}
        panel.set_ylabel(f"Share of {' or '.join(sorted(wholes))}")
        low, high = panel.get_ylim()
        panel.set_ylim(max(low, -0.02), min(high, 1.02))
        style.as_percent(panel)
    if times:
        time_panel.set_ylabel(style.timed("Wait", unit))
        time_panel.set_ylim(bottom=0)
        time_panel.spines["top"].set_visible(False)
    panel.set_xlim(*result.queue.edges[[0, -1]])
    panel.set_xlabel(style.timed("Time", unit))
    title = f"Method: {method_label(result)}"
    style.legend(panel, 3, also=None if time_panel is panel else time_panel, title=title)


def _measure(
    panel: "Axes", result: Performance, name: str, targets: list[Target], unit: str
) -> None:
    edges, values = result.queue.edges, getattr(result, name)
    label, colour = _MEASURES[name]
    label = label.format(f"{result.within:.4g} {style.plain(unit)}".strip())
    if result.stderr is not None:
        errors = getattr(result.stderr, name)
        margin = Z_95 * np.where(np.isfinite(errors), errors, np.nan)
        high = values + margin if name in _TIMES else np.minimum(values + margin, 1)
        style.step_band(panel, edges, np.maximum(values - margin, 0), high, color=colour)
        label += ", with 95% band"
    style.steps(panel, edges, values, color=colour, label=label)
    if result.bad_day is not None:
        bad = getattr(result.bad_day, name)
        style.steps(panel, edges, bad, color=colour, linestyle=":")
    for target in targets:
        bound = f"{target._bound:.4g}" if name in _TIMES else f"{100 * target._bound:.4g}%"
        label = f"Target {bound}{' each day' if target.days else _OVER[target.over]}"
        if target.chance:
            label += f", with chance {target.chance:g}"
        panel.plot(edges[[0, -1]], [target._bound] * 2, "--", color=colour, lw=1, label=label)
