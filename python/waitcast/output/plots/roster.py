"""A roster's shifts, above the staffing and the service that they give."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...model.calendar import DAY, HOUR
from ...planning import WorkPlan
from ...planning.shifts import Roster
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LABELS = 60


def plot_roster(roster: Roster, axes: "Sequence[Axes] | None", unit: str) -> "Sequence[Axes]":
    above, *below = style.panels(axes, 3)
    origin, scale = 0, 1
    if isinstance(roster.plan, WorkPlan):
        roster.plan.plot(below)
        origin, scale = int(roster.plan.forecast.times[0]) // DAY * DAY, HOUR
    else:
        roster.plan.plot(below, unit=unit)
    limits = below[0].get_xlim()

    # A bar for each shift, in the lowest lane that is free, and the darker the more people.
    free_from: list[float] = []
    most = int(np.max(roster.people, initial=1))
    worked = list(zip(roster.shifts, roster.starts, roster.people, strict=True))
    if period := roster._period:  # What passes the end is also worked at the beginning.
        end = roster.times[0] + period
        worked[:0] = [(s, start - period, n) for s, start, n in worked if start + s.length > end]
    for shift, start, people in worked:
        lane = next((i for i, time in enumerate(free_from) if time <= start), len(free_from))
        free_from[lane : lane + 1] = [start + shift.length]
        spells = [((start + a - origin) / scale, (b - a) / scale) for a, b in shift._spells]
        shade = 0.15 + 0.55 * people / most
        above.broken_barh(
            spells, (lane - 0.4, 0.8), color=style.BLUE, alpha=shade, edgecolor="white"
        )
        if len(roster.shifts) <= _MOST_LABELS:
            middle = spells[0][0] + spells[0][1] / 2
            above.text(
                middle, lane, str(people), ha="center", va="center", size="small", clip_on=True
            )
    above.set(ylabel="People on each shift", yticks=[], xlim=limits)
    return above, *below
