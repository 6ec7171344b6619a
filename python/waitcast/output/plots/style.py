"""What all plots share: colours, axes and labels. Matplotlib's own settings are left alone."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...model.errors import InputError
from ...model.extras import require_extra

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, GREY = "#CC79A7", "#56B4E9", "#6B6B6B"
COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, GREY)

BAND: dict[str, Any] = {"alpha": 0.22, "linewidth": 0}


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


def panels(axes: "Axes | Sequence[Axes] | None", count: int, sharex: bool = True) -> "list[Axes]":
    """The user's axes, checked, or else new ones, one above the other."""
    if axes is None:
        return list(grid(count, sharex=sharex)[1].flat)
    kind = require_extra("matplotlib.axes", "plot").Axes
    given = list(np.asarray(axes, dtype=object).flat)
    if len(given) != count or not all(isinstance(panel, kind) for panel in given):
        rows = f"{count}, sharex={sharex}" if count > 1 else ""
        raise InputError(
            f"axes must be {count} matplotlib Axes, as from pyplot.subplots({rows})[1]; "
            "or leave it out."
        )
    return given


def timed(label: str, unit: str) -> str:
    """The label of an axis that shows a time."""
    return f"{label} ({plain(unit) or 'model time units'})"


def plain(text: str) -> str:
    """Users' text, which matplotlib would otherwise read as mathematics between dollar signs."""
    return str(text).replace("$", r"\$")


def steps(panel: "Axes", edges: ArrayLike, values: ArrayLike, **options: Any) -> None:
    """A line with one value for each interval, broken where a value is not finite."""
    panel.plot(edges, _held(values), drawstyle="steps-post", **options)


def step_band(
    panel: "Axes", edges: ArrayLike, low: ArrayLike, high: ArrayLike, **options: Any
) -> None:
    """A band with one range for each interval."""
    times = np.repeat(edges, 2)[1:-1]
    lows, highs = (np.repeat(_held(values)[:-1], 2) for values in (low, high))
    panel.fill_between(times, lows, highs, **(BAND | options))


def as_percent(panel: "Axes") -> None:
    """Shows the shares on the vertical axis as percentages."""
    ticker = require_extra("matplotlib.ticker", "plot")
    panel.yaxis.set_major_formatter(ticker.PercentFormatter(xmax=1))


def legend(
    panel: "Axes", columns: int = 4, also: "Axes | None" = None, title: str | None = None
) -> None:
    """Above the panel, where it hides nothing. `also` is a twin whose lines it lists too."""
    handles = [h for each in (panel, also) if each for h in each.get_legend_handles_labels()[0]]
    panel.legend(
        handles=handles,
        title=title,
        title_fontsize="small",
        alignment="left",
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=columns,
        frameon=False,
        fontsize="small",
        borderaxespad=0.1,
        columnspacing=1.4,
    )


def _held(values: ArrayLike) -> Any:
    array = np.asarray(values, dtype=float)
    array = np.where(np.isfinite(array), array, np.nan)
    return np.append(array, array[-1])
