"""From a chart's values to places on it, and from a heat map's to colours.

Places are percentages, so that a chart stretches to any width while its labels keep their size.
"""

import math
from typing import Any

import numpy as np

from ...model.checks import Floats
from ...model.runs import runs
from .content import Chart, HeatMap

_MOST_TIPS = 400
_MOST_TICKS = 8
_TICK_ROOM = 7.0
_LETTER_WIDTH = 3.0  # on a phone
_BLUE, _RED = (31, 111, 178), (200, 62, 36)
# How far from its goal a share must lie for the deepest colour.
_FULL_SHORTFALL, _FULL_SURPLUS = 0.25, 0.4


def drawn(chart: Chart) -> dict[str, Any]:
    edges = np.append(0, chart.widths.cumsum()) * (100 / chart.widths.sum())
    levels = _levels(chart)
    low, high = levels[0], levels[-1]

    def height(values: Any) -> Any:
        return 100 * (high - values) / (high - low)

    def label(level: float) -> str:
        return f"{level:.0%}" if chart.is_share else f"{level:,.10g}"

    marked = [] if chart.marked is None else runs(chart.marked)
    return {
        "levels": [(round(height(level), 2), label(level)) for level in levels],
        "ticks": _spaced([(round(edges[slot], 2), text) for slot, text in chart.ticks]),
        "paths": [
            (each.look, _path(edges, height(each.values), each.look == "area"))
            for each in chart.series
        ],
        "marks": [_span(edges, slots.start, slots.stop) for slots in marked],
        "tips": _tips(chart, edges) if len(chart.names) <= _MOST_TIPS else [],
    }


def cells(heat_map: HeatMap) -> list[list[tuple[str, str]]]:
    """The text and the style of each."""
    most = float(np.nanmax(heat_map.values, initial=0))

    def cell(value: float) -> tuple[str, str]:
        if math.isnan(value):
            return "", ""
        if heat_map.goal is None:
            style = _shade(_BLUE, value / most if most else 0)
        elif (gap := value - heat_map.goal) < -1e-8:
            style = _shade(_RED, 0.15 - gap / _FULL_SHORTFALL)
        else:
            style = _shade(_BLUE, 0.05 + gap / _FULL_SURPLUS)
        return heat_map.spell(value), style

    return [list(map(cell, row)) for row in heat_map.values.tolist()]


def _shade(colour: tuple[int, int, int], depth: float) -> str:
    depth = 0.04 + 0.62 * min(depth, 1)  # Light enough for dark text.
    mixed = "".join(f"{round(255 + depth * (part - 255)):02x}" for part in colour)
    return f"background:#{mixed}"


def _levels(chart: Chart) -> list[float]:
    """Round values for the grid, from the lowest to the highest."""
    values = np.concatenate([each.values for each in chart.series])
    values = values[np.isfinite(values)]
    if chart.is_share:
        lowest = float(values.min(initial=0.85)) - 0.02
        step = 0.1 if lowest >= 0.5 else 0.2
        return [1 - step * at for at in range(math.ceil(min(1 - lowest, 1) / step - 1e-9), -1, -1)]
    top = max(float(values.max(initial=0)), 1e-9) if values.any() else 1.0
    unit = 10.0 ** math.floor(math.log10(top / 5))
    step = next(unit * size for size in (1, 2, 5, 10) if 5 * unit * size >= top * (1 - 1e-9))
    return [step * at for at in range(math.ceil(top / step - 1e-9) + 1)]


def _path(edges: Floats, heights: Floats, filled: bool) -> str:
    parts = []
    for slots in runs(np.isfinite(heights)):
        own = heights[slots].round(1)
        ends = np.flatnonzero(np.append(own[1:] != own[:-1], True))
        steps = zip(own[ends].tolist(), edges[slots.start + 1 + ends].tolist(), strict=True)
        parts.append(f"M{edges[slots.start]:.3f} {100 if filled else own[0]:g}")
        parts += [f"V{y:g}H{x:.3f}" for y, x in steps]
        parts += ["V100Z"] * filled
    return "".join(parts)


def _spaced(ticks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Few enough, and far enough apart and from the edge, to be read."""
    kept: list[tuple[float, str]] = []
    for place, text in ticks[:: math.ceil(len(ticks) / _MOST_TICKS) or 1]:
        if kept and place - kept[-1][0] < _TICK_ROOM:
            kept.pop()
        if place + _LETTER_WIDTH * len(text) <= 104:  # It may reach into the margin.
            kept.append((place, text))
    return kept


def _span(edges: Floats, first: int, stop: int) -> tuple[float, float]:
    return round(edges[first], 3), round(edges[stop] - edges[first], 3)


def _tips(chart: Chart, edges: Floats) -> list[tuple[float, float, str]]:
    found = []
    for slot, name in enumerate(chart.names):
        values = ((each.label, float(each.values[slot])) for each in chart.series)
        lines = [f"{label}: {chart.spell(v)}" for label, v in values if math.isfinite(v)]
        if lines:
            found.append((*_span(edges, slot, slot + 1), "\n".join([name, *lines])))
    return found
