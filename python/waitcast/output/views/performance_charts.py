"""A model's demand and staffing above, and the service that they give below."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from ...model.checks import Flags, Floats
from ...model.errors import InputError
from ...model.notes import Setting
from ...model.queue import server_share
from ...model.results import Performance, Plan, counted_by
from ...model.targets import Target, bound_of, threshold_of
from ...model.wording import Z_95
from ..chart import COLOURS, Chart, Colour, Series, timed
from ..styles import SHARE, WHOLE
from .modelled import method_label

_TIMES = ("asa", "mean_wait")
_MEASURES: dict[str, tuple[str, Colour]] = {
    "service_level": ("Answered within {}", "blue"),
    "tail_probability": ("Would wait over {}", "sky"),
    "abandon_probability": ("Hang up", "orange"),
    "block_probability": ("Blocked", "purple"),
    "occupancy": ("Occupancy", "green"),
    "asa": ("Average speed of answer", "grey"),
    "mean_wait": ("Mean wait", "black"),
}
_OVER = {"interval": "", "start": " at each start", "horizon": " overall"}
_MOST_ITERATIONS = 6


def charts(
    result: Performance, targets: Sequence[Target], misses: Flags | None, unit: str
) -> list[Chart]:
    lines = _by_queue(result, targets, unit) if result.queues else _lone(result, targets, unit)
    shares = [series for name, series in lines if name not in _TIMES]
    times = [series for name, series in lines if name in _TIMES]
    wholes = {
        "server time" if n == "occupancy" else "customers" for n, _ in lines if n not in _TIMES
    }
    waits = Chart(timed("Wait", unit), times, x_label=timed("Time", unit))
    service = waits
    if shares:
        title = f"Share of {' or '.join(sorted(wholes))}"
        service = Chart(title, shares, SHARE, False, waits.x_label, twin=waits if times else None)
    if misses is not None and misses.any():
        shade = Series("Misses a target", result.queue.edges, misses, "red", "shade")
        service = replace(service, series=[shade, *service.series])
    remark = f"Method: {method_label(result)}"
    if result.queues and result.stderr:
        remark += ", with 95% bands"
    if len(result.queues) > len(COLOURS):
        remark += f". The {len(COLOURS)} worst served of {len(result.queues)} queues"
    return [_demand(result), replace(service, remark=remark)]


def backlog(result: Performance, unit: str) -> Chart:
    """Of a system's queues, those with the most waiting."""
    longest = sorted(result.queues, key=lambda name: -result.queues[name].overall.mean_queue)
    shown = [name for name in result.queues if name in longest[: len(COLOURS)]]
    series = [Series(name, result.queue.edges, result.queues[name].mean_queue) for name in shown]
    return Chart("Customers waiting, on average", series, x_label=timed("Time", unit))


def iterations(plan: Plan, unit: str) -> Chart:
    """The first and last iterations, and the plan. The ample start would dwarf them."""
    if plan.history is None:
        raise InputError.of(
            "no-iterations",
            '{method} keeps no history of iterations. Use {@method=solsa} or "isa".',
            method=Setting("method", plan.method),
        )
    edges, shown = plan.performance.queue.edges, list(range(1, len(plan.history)))
    if len(shown) > _MOST_ITERATIONS:
        shown = shown[: _MOST_ITERATIONS - 2] + shown[-2:]
    series = [
        Series(f"Iteration {i}", edges, plan.history[i], colour, "thin")
        for i, colour in zip(shown, COLOURS, strict=False)
    ]
    verdict = "" if plan.converged else ", oscillating" if plan.oscillation else ", not converged"
    series.append(Series(f"Plan ({plan.method}{verdict})", edges, plan.servers, "black"))
    return Chart("Servers", series, WHOLE, False, timed("Time", unit))


def _demand(result: Performance) -> Chart:
    edges = result.queue.edges
    series = [Series("Offered load", edges, _load(result), "grey", "area")]
    if result.bad_day is not None:
        series.append(Series("On a bad day", edges, _load(result.bad_day), "grey", "dotted"))
    has_groups = len(result.groups) > 1
    series.append(Series("Servers", edges, result.servers, "black" if has_groups else "blue"))
    if has_groups and len(result.groups) <= len(COLOURS):
        groups = zip(result.groups.items(), COLOURS, strict=False)
        series += [Series(name, edges, g.servers, colour, "thin") for (name, g), colour in groups]
    return Chart("Servers; load (Erlangs)", series)


def _load(result: Performance) -> Floats:
    """In servers, each of whom may hold several chats."""
    return result.queue.load * server_share(result.queue)


def _lone(result: Performance, targets: Sequence[Target], unit: str) -> list[tuple[str, Series]]:
    """The lines of one queue, each with the name of its measure."""
    targets = _drawn(result, targets)
    usual = {
        "abandon_probability": result.queue.patience or result.queue.patience_distribution,
        "block_probability": result.queue.capacity,
    }
    names = list(dict.fromkeys(target.measure for target in targets))
    names = names or ["service_level", *(name for name, applies in usual.items() if applies)]
    lines = [
        (name, series)
        for name in names
        for series in _measure(
            result, name, targets, _label(result, name, unit), _MEASURES[name][1]
        )
    ]
    return _bad_day_named_once(lines)


def _by_queue(
    result: Performance, targets: Sequence[Target], unit: str
) -> list[tuple[str, Series]]:
    """A line for each queue, of the measure that its first target bounds.

    Of many queues, those with the lowest service levels are shown.
    """
    worst = sorted(result.queues, key=lambda name: result.queues[name].overall.service_level)
    shown = [name for name in result.queues if name in worst[: len(COLOURS)]]
    lines = []
    for name, colour in zip(shown, cycle(COLOURS)):
        queue = result[name]
        # A pooled target bounds no one queue's line, and an occupancy is a group's.
        its_targets = [
            t for t in targets if t.of in (None, name, (name,)) and t.measure != "occupancy"
        ]
        its_targets = _drawn(queue, its_targets)
        measure = its_targets[0].measure if its_targets else "service_level"
        label = f"{name}: {_label(queue, measure, unit).lower()}"
        line, *others = _measure(queue, measure, its_targets, label, colour)
        lines += [(measure, series) for series in (line._replace(label=label), *others)]
    return _bad_day_named_once(lines)


def _drawn(result: Performance, targets: Sequence[Target]) -> list[Target]:
    """The result has no curve for a target that counts by another threshold."""
    counted = (None, counted_by(result))
    return [t for t in targets if t.measure in _MEASURES and threshold_of(t) in counted]


def _label(result: Performance, name: str, unit: str) -> str:
    return _MEASURES[name][0].format(f"{result.within:.4g} {unit}".strip())


def _measure(
    result: Performance, name: str, targets: Sequence[Target], label: str, colour: Colour
) -> list[Series]:
    edges, values, band = result.queue.edges, getattr(result, name), None
    if result.stderr is not None:
        errors = getattr(result.stderr, name)
        margin = Z_95 * np.where(np.isfinite(errors), errors, np.nan)
        high = values + margin if name in _TIMES else np.minimum(values + margin, 1)
        label, band = f"{label}, with 95% band", (np.maximum(values - margin, 0), high)
    series = [Series(label, edges, values, colour, band=band)]
    if result.bad_day is not None:
        series.append(Series("", edges, getattr(result.bad_day, name), colour, "dotted"))
    for target in (each for each in targets if each.measure == name):
        bound = f"{bound_of(target):.4g}" if name in _TIMES else f"{100 * bound_of(target):.4g}%"
        label = f"Target {bound}{' each day' if target.days else _OVER[target.over]}"
        if target.chance:
            label += f", with chance {target.chance:g}"
        series.append(Series(label, edges[[0, -1]], [bound_of(target)] * 2, colour, "goal"))
    return series


def _bad_day_named_once(lines: list[tuple[str, Series]]) -> list[tuple[str, Series]]:
    for at, (name, series) in enumerate(lines):
        if series.look == "dotted":
            lines[at] = name, series._replace(label="On a bad day")
            break
    return lines
