"""Charts drawn by Matplotlib, whose own settings are left alone. This needs the `plot` extra."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.errors import InputError, require_extra
from ...model.notes import Spelling
from ..chart import Chart, Series
from ..styles import WHOLE, Text, spelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#6B6B6B"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY)
BAND: dict[str, Any] = {"alpha": 0.22, "linewidth": 0}

_BY_NAME = {"blue": BLUE, "orange": ORANGE, "green": GREEN, "red": RED, "purple": PURPLE}
_BY_NAME |= {"sky": SKY, "grey": GREY, "black": "black"}
_LINES: dict[str, dict[str, Any]] = {
    "line": {},
    "thin": {"linewidth": 1},
    "dotted": {"linestyle": ":"},
    "goal": {"linestyle": "--", "linewidth": 1},
}
_LEGEND_LETTERS = 110


def draw(charts: Sequence[Chart], axes: Any, spelling: Spelling) -> "list[Axes]":
    """A panel for each chart, one above the other."""
    panels = _panels(axes, len(charts))
    for panel, chart in zip(panels, charts, strict=True):
        _chart(panel, chart, spelling)
        twin: Any = panel.twinx() if chart.twin else None
        if chart.twin:
            _chart(twin, chart.twin, spelling)
            twin.spines["top"].set_visible(False)
        legend(panel, also=twin, title=_plain(chart.remark, spelling) or None)
    panels[-1].set_xlabel(_plain(charts[-1].x_label, spelling))
    return panels


def grid(
    rows: int = 1, columns: int = 1, size: tuple[float, float] | None = None, **options: Any
) -> "tuple[Figure, Any]":
    """A new figure, and its axes as a [row, column] array. The options are those of `subplots`."""
    pyplot = require_extra("matplotlib.pyplot", "plot")
    size = size or (4.5 + 3.5 * columns, 1.6 + 2.2 * rows)
    figure, axes = pyplot.subplots(
        rows, columns, figsize=size, layout="constrained", squeeze=False, **options
    )
    for panel in axes.flat:
        panel.set_prop_cycle(color=COLOURS)
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="0.92", linewidth=0.8)
        panel.set_axisbelow(True)
    return figure, axes


def steps(panel: "Axes", edges: ArrayLike, values: ArrayLike, **options: Any) -> Any:
    """A line with one value for each interval, broken where a value is not finite."""
    finite = _finite(values)
    return panel.plot(edges, np.append(finite, finite[-1]), drawstyle="steps-post", **options)


def as_percent(panel: "Axes") -> None:
    """Shows the shares on the vertical axis as percentages."""
    ticker = require_extra("matplotlib.ticker", "plot")
    panel.yaxis.set_major_formatter(ticker.PercentFormatter(xmax=1))


def legend(
    panel: "Axes", columns: int | None = None, also: "Axes | None" = None, title: str | None = None
) -> None:
    """Above the panel, where it hides nothing. `also` is a twin whose lines it lists too."""
    handles = [h for each in (panel, also) if each for h in each.get_legend_handles_labels()[0]]
    if not handles:
        return
    longest = max(len(str(handle.get_label())) for handle in handles)
    panel.legend(
        handles=handles,
        title=title,
        title_fontsize="small",
        alignment="left",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns or max(1, _LEGEND_LETTERS // (longest + 8)),
        frameon=False,
        fontsize="small",
        borderaxespad=0.1,
        columnspacing=1.4,
    )


def _panels(axes: Any, count: int) -> "list[Axes]":
    """The user's axes, checked, or else new ones."""
    if axes is None:
        return list(grid(count, sharex=True)[1].flat)
    kind = require_extra("matplotlib.axes", "plot").Axes
    given = list(np.asarray(axes, dtype=object).flat)
    if len(given) != count or not all(isinstance(panel, kind) for panel in given):
        raise InputError.of(
            "wrong-axes",
            "axes must be {count} matplotlib Axes, as from pyplot.subplots({rows})[1]; "
            "or leave it out.",
            count=count,
            rows=f"{count}, sharex=True" if count > 1 else "",
        )
    return given


def _chart(panel: "Axes", chart: Chart, spelling: Spelling) -> None:
    for series in chart.series:
        _series(panel, series, _plain(series.label, spelling))
    for start, length, lane, depth, label in chart.bars:
        shade: dict[str, Any] = {"color": BLUE, "alpha": 0.15 + 0.55 * depth, "edgecolor": "white"}
        panel.broken_barh([(start, length)], (lane - 0.4, 0.8), **shade)
        if label:
            middle = start + length / 2
            panel.text(middle, lane, label, ha="center", va="center", size="small", clip_on=True)
    panel.set_ylabel(_plain(chart.title, spelling))
    # The limits come from the panel's data, which may include an earlier plot's.
    left, right = chart.span or panel.dataLim.intervalx
    if left < right:
        panel.set_xlim(left, right)
    if chart.ticks is not None:
        places, labels = [x for x, _ in chart.ticks], [label for _, label in chart.ticks]
        panel.set_xticks(places, labels, fontsize="small")
    if not chart.series:
        panel.set_yticks([])
    elif chart.from_zero:
        panel.set_ylim(0, 1.05 * panel.dataLim.y1 if panel.dataLim.y1 > 0 else 1)
    if chart.shows_shares:
        low, high = panel.get_ylim()
        panel.set_ylim(max(low, -0.02), min(high, 1.02))
        as_percent(panel)
    elif chart.style is WHOLE:
        ticker = require_extra("matplotlib.ticker", "plot")
        panel.yaxis.set_major_locator(ticker.MaxNLocator("auto", integer=True, steps=[1, 2, 5]))


def _series(panel: "Axes", series: Series, label: str) -> None:
    def fill(low: Any, high: Any, **options: Any) -> None:
        times, ends = series.x, [_finite(low), _finite(high)]
        if series.is_stepped:
            times, ends = np.repeat(times, 2)[1:-1], [np.repeat(end, 2) for end in ends]
        panel.fill_between(times, *ends, **(BAND | options))

    values = _finite(series.y)
    options: dict[str, Any] = {"label": label, "color": _BY_NAME.get(series.colour or "")}
    if series.look == "shade":
        tops = np.where(values > 0, 1, np.nan)
        fill(0 * tops, tops, alpha=0.13, transform=panel.get_xaxis_transform(), **options)
    elif series.look == "area":
        fill(0 * values, values, alpha=0.3, **options)
    else:
        options |= _LINES[series.look]
        if series.is_stepped:
            (line,) = steps(panel, series.x, values, **options)
        else:
            (line,) = panel.plot(
                series.x, values, marker="o" if values.size == 1 else "", **options
            )
        if series.band is not None:
            fill(*series.band, color=line.get_color())


def _plain(text: Text, spelling: Spelling) -> str:
    """Matplotlib would read users' text between dollar signs as mathematics."""
    return spelled(text, spelling).replace("$", r"\$")


def _finite(values: ArrayLike) -> Any:
    array = np.asarray(values, dtype=float)
    return np.where(np.isfinite(array), array, np.nan)
