"""From a chart's values to places on it, and from a heat map's to shades.

Places are percentages, so that a chart stretches to any width while its labels keep their size.
"""

import math
from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np

from ...model.checks import Floats
from ...model.intervals import runs
from ..chart import COLOURS, Chart, Series, thinned
from ..report import HeatMap
from ..styles import Text

_MOST_TIPS = 400
_TICK_ROOM = 7.0
_LETTER_WIDTH = 3.0  # on a phone
_SHADES = 9  # of each colour, as in the stylesheet
# How far from its goal a share must lie for the deepest colour.
_FULL_SHORTFALL, _FULL_SURPLUS = 0.25, 0.4


def shapes(chart: Chart, spell: Callable[[Text], str]) -> dict[str, Any]:
    """What the template draws."""
    left, right = chart.span or (
        min(np.min(each.x) for each in chart.series),
        max(np.max(each.x) for each in chart.series),
    )
    levels = _levels(chart) if chart.series else []
    lanes = 1 + max((bar.lane for bar in chart.bars), default=0)

    def across(x: Any) -> Any:
        return np.clip(100 * (np.asarray(x, float) - left) / ((right - left) or 1), 0, 100)

    def down(y: Any) -> Any:
        return 100 * (levels[-1] - np.asarray(y, float)) / (levels[-1] - levels[0])

    ticks = chart.ticks
    if ticks is None:
        ticks = [(x, f"{x:,.10g}") for x in _round_numbers(left, right) if left <= x <= right]
    label = "{:.0%}" if chart.shows_shares else "{:,.10g}"
    colours = [each.colour or other for each, other in zip(chart.series, cycle(COLOURS))]
    drawn = list(zip(chart.series, colours, strict=True))
    fills = [each for each in drawn if each[0].look in ("shade", "area")]
    lines = [each for each in drawn if each[0].look not in ("shade", "area")]
    return {
        "levels": [(round(float(down(level)), 2), label.format(level)) for level in levels],
        "ticks": _spaced([(round(float(across(x)), 2), text) for x, text in ticks]),
        "legend": [(f"{s.look} {colour}", s.label) for s, colour in drawn if s.label],
        "paths": [
            (f"{look} {colour}", path)
            # Fills lie at the back, and the first of the lines in front.
            for s, colour in [*fills, *lines[::-1]]
            for look, path in _paths(s, across(s.x), down)
        ],
        "bars": [
            (*_box(*across([x, x + width])), 100 * (lanes - lane - 0.9) / lanes, depth, text)
            for x, width, lane, depth, text in chart.bars
        ],
        "lanes": lanes,
        "tips": _tips(chart, across, spell),
    }


def shades(heat_map: HeatMap) -> list[list[tuple[str, str]]]:
    """The text and the class of each cell."""
    most = float(np.nanmax(heat_map.values, initial=0))

    def cell(value: float) -> tuple[str, str]:
        if math.isnan(value):
            return "", ""
        if heat_map.goal is None:
            colour, depth = "cool", value / most if most else 0
        elif (gap := value - heat_map.goal) < -1e-8:
            colour, depth = "hot", 0.15 - gap / _FULL_SHORTFALL
        else:
            colour, depth = "cool", 0.05 + gap / _FULL_SURPLUS
        return heat_map.style.spell(value), f"{colour}{round(min(depth, 1) * (_SHADES - 1))}"

    return [list(map(cell, row)) for row in heat_map.values.tolist()]


def _levels(chart: Chart) -> list[float]:
    """Round values for the grid, from the lowest to the highest."""
    arrays = [y for s in chart.series if s.look != "shade" for y in (s.y, *(s.band or ()))]
    values = np.concatenate([np.asarray(array, float) for array in arrays])
    values = values[np.isfinite(values)]
    if chart.shows_shares and not chart.from_zero:
        lowest = float(values.min(initial=0.85)) - 0.02
        step = 0.1 if lowest >= 0.5 else 0.2
        return [1 - step * at for at in range(math.ceil(min(1 - lowest, 1) / step - 1e-9), -1, -1)]
    return _round_numbers(float(values.min(initial=0)), float(values.max(initial=0)))


def _round_numbers(low: float, high: float) -> list[float]:
    """About five even steps that reach from `low` or below to `high` or above."""
    high = high if high - low > 1e-9 else low + 1
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * n for n in (1, 2, 5, 10) if 5 * unit * n >= (high - low) * (1 - 1e-9))
    return [step * at for at in range(math.floor(low / step), math.ceil(high / step - 1e-9) + 1)]


def _paths(series: Series, x: Floats, down: Callable[[Any], Floats]) -> list[tuple[str, str]]:
    values = np.asarray(series.y, float)
    if series.look == "shade":
        tops = np.where(values > 0, 0.0, np.nan)
        return [("shade", _outline(x, tops, tops + 100))]
    if series.look == "area":
        return [("area", _outline(x, down(values), down(np.zeros(values.size))))]
    look = series.look if values.size > 1 or series.is_stepped else "point"
    line = look, _outline(x, down(values))
    if series.band is None:
        return [line]
    return [("band", _outline(x, *map(down, series.band))), line]


def _outline(x: Floats, heights: Floats, floor: Floats | None = None) -> str:
    """A path along the heights, which with a floor returns along that and closes."""
    parts = []
    for kept in runs(np.isfinite(heights if floor is None else heights + floor)):
        points = _points(x, heights, kept)
        points += [] if floor is None else _points(x, floor, kept)[::-1]
        parts.append("M" + " ".join(points) + ("h0" if floor is None else "Z"))
    return "".join(parts)


def _points(x: Floats, heights: Floats, kept: slice) -> list[str]:
    places, shown = x[kept], heights[kept].round(1)
    if x.size > heights.size:
        # Steps of one height are joined.
        ends = np.flatnonzero(np.append(shown[1:] != shown[:-1], True))
        places = np.repeat(np.append(places[0], x[kept.start + 1 + ends]), 2)[1:-1]
        shown = np.repeat(shown[ends], 2)
    return [f"{a:g},{b:g}" for a, b in zip(places.round(3).tolist(), shown.tolist(), strict=True)]


def _spaced(ticks: list[tuple[float, str]]) -> list[tuple[float, str]]:
    """Few enough, and far enough apart and from the edge, to be read."""
    kept: list[tuple[float, str]] = []
    for place, text in thinned(ticks):
        if kept and place - kept[-1][0] < _TICK_ROOM:
            kept.pop()
        if place + _LETTER_WIDTH * len(text) <= 104:  # It may reach into the margin.
            kept.append((place, text))
    return kept


def _box(left: float, right: float) -> tuple[float, float]:
    return round(float(left), 3), round(float(right - left), 3)


def _tips(
    chart: Chart, across: Callable[[Any], Floats], spell: Callable[[Text], str]
) -> list[tuple[float, float, str]]:
    stepped = [each for each in chart.series if each.is_stepped and each.look != "shade"]
    if not stepped or len(chart.step_names) > _MOST_TIPS:
        return []
    edges, labels = across(stepped[0].x), [spell(each.label) for each in stepped]
    tips = []
    for step, name in enumerate(chart.step_names):
        values = zip(labels, (float(each.y[step]) for each in stepped), strict=True)
        lines = [f"{label}: {chart.style.spell(v)}" for label, v in values if math.isfinite(v)]
        if lines:
            tips.append((*_box(edges[step], edges[step + 1]), "\n".join([name, *lines])))
    return tips
