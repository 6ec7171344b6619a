"""A typical week, with a line for each weekday."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...model.wording import describe_duration
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ...forecasting.typical_week import Fit


def plot_fit(fit: "Fit", axes: "Sequence[Axes] | None") -> "list[Axes]":
    series = {
        f"Calls in {describe_duration(fit.interval)}": fit.calls,
        "Handle time (s)": fit.aht,
        "Agents": fit.agents,
    }
    shown = {label: values for label, values in series.items() if values is not None}
    panels = style.panels(axes, len(shown))
    weekdays = np.array(fit.weekday)
    hours = np.array([int(time[:2]) + int(time[3:5]) / 60 for time in fit.time])
    length = fit.interval / 3600
    for panel, (label, values) in zip(panels, shown.items(), strict=True):
        for colour, weekday in zip(style.COLOURS, dict.fromkeys(fit.weekday), strict=False):
            rows = weekdays == weekday
            slots = np.round((hours[rows] - hours[rows][0]) / length).astype(int)
            line = np.full(slots[-1] + 1, np.nan)
            line[slots] = values[rows]
            edges = hours[rows][0] + length * np.arange(line.size + 1)
            style.steps(panel, edges, line, color=colour, label=weekday, linewidth=1.2)
        panel.set_ylabel(label)
        panel.set_ylim(0, 1.08 * max(values.max(), 1e-9))
    style.legend(panels[0], columns=7)
    first, last = int(hours.min()), int(np.ceil(hours.max() + length))
    panels[-1].set_xticks(range(first, last + 1, 1 if last - first <= 12 else 2))
    panels[-1].set_xlabel("Hour of the day")
    return panels
