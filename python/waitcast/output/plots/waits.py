"""The distribution of a wait: the chance that it lasts longer than each time."""

from typing import TYPE_CHECKING

import numpy as np

from ...model.checks import Counts
from ...model.errors import InputError
from ...model.render import method_label
from ...model.waits import WaitDistribution
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_POINTS = 501
_LEFT_OFF = 0.005  # the share of those who wait whose wait goes past the right edge


def plot_wait(wait: WaitDistribution, axes: "Axes | None", unit: str) -> "Axes":
    count = wait._customers.size
    if count == 0:
        raise InputError("There are no waits to plot: at or ahead is empty.")
    (panel,) = style.panels(axes, 1)
    shown = np.linspace(0, count - 1, min(count, len(style.COLOURS))).round().astype(np.int64)
    times = np.linspace(0, _reach(wait, shown), _POINTS)
    method = method_label(wait)
    if wait.replications:
        method += ", with 95% band"
        ends = wait.sf_band(times.reshape(-1, *(1 for _ in wait.shape)))
        low, high = (end.reshape(_POINTS, count) for end in ends)
    for i in shown:
        chances = wait._law.survival(np.full(_POINTS, i), times, wait._abandon_rate)
        (line,) = panel.plot(times, chances, label=f"{_customer(wait, i)} ({method})")
        if wait.replications:
            panel.fill_between(times, low[:, i], high[:, i], color=line.get_color(), **style.BAND)
    panel.set_xlabel(style.timed(wait._title, unit))
    panel.set_ylabel("Chance of waiting longer")
    panel.set_xlim(0, panel.dataLim.x1)
    panel.set_ylim(0, 1.03 * panel.dataLim.y1 or 1)
    style.as_percent(panel)
    title = f"{shown.size} of {count:,} customers" if shown.size < count else None
    panel.legend(loc="upper right", frameon=False, fontsize="small", title=title)
    return panel


def _reach(wait: WaitDistribution, shown: Counts) -> float:
    """Where nearly all waits have ended; 1 if there is no such time to go by."""
    law, rate = wait._law, wait._abandon_rate
    delayed = law.survival(shown, np.zeros(shown.size), rate)
    ends = law.quantile(shown, 1 - np.maximum(_LEFT_OFF * delayed, 1e-9), rate)
    return 1.03 * float(ends[np.isfinite(ends)].max(initial=0)) or 1


def _customer(wait: WaitDistribution, i: int) -> str:
    arrivals = wait._arrivals
    parts = [f"At {arrivals.at[i]:g}"]
    if arrivals.ahead is not None:
        parts.append(f"{arrivals.ahead[i]:,} ahead")
    if arrivals.displaced[i]:
        parts.append(f"{arrivals.displaced[i]:,} displaced")
    return ", ".join(parts)
