"""A replay: how often the predicted bounds held."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from ...forecasting.replay import JUDGED, Replay, calendar_of
from ...model.calendar import DAY
from ...model.checks import Flags
from ...model.notes import phrase
from ..chart import Chart, Series
from ..report import Block
from ..styles import DURATION, LABEL, SHARE, WHOLE, Format
from ..table import Table
from .learnt import LearntReport

_SHOWN = (0.5, 0.8, 0.9)
_POSITIONS = (0, 1, 3, 8, 30, np.inf)
_MOST_QUEUES = 12
_MOST_STEPS = 30
_FEWEST_IN_STEP = 100
_FIELDS = {
    "group": Format("", LABEL),
    "day": Format("Day", LABEL),
    "callers": Format(phrase("{#Callers}"), WHOLE),
    "mean_wait": Format("Mean\nwait", DURATION, 1),
    "mean_bound_80": Format("Mean 80%\nbound", DURATION, 1),
    **{f"within_{100 * s:.0f}": Format(f"Within\n{s:.0%} bound", SHARE, 4) for s in _SHOWN},
    "share": Format("Bound", SHARE, 2),
    "coverage": Format("Held for", SHARE, 4),
}


class ReplayReport(LearntReport[Replay]):
    title_of_several = "Replays"

    def title(self) -> str:
        return f"Live waits, replayed on {self.result.source}"

    def estimates(self) -> dict[str, Any]:
        return {"counts": self.result.predictor.counts}

    def data(self) -> Iterator[Table]:
        result = self.result
        yield from self.tables()
        days = (result.arrival[JUDGED] // DAY).astype(np.int64)
        rows = (
            {"day": calendar_of(result).day_label(day), **self._figures(days == day)}
            for day in np.unique(days).tolist()
        )
        yield Table.of_rows("Days", rows, fields=_FIELDS)
        coverage = result.coverage
        yield Table("Bounds", {"share": [*coverage], "coverage": [*coverage.values()]}, _FIELDS)

    def tables(self) -> list[Table]:
        result = self.result
        ahead = result.ahead[JUDGED]
        groups = {"All": np.ones(ahead.size, bool)}
        for low, end in pairwise(_POSITIONS):
            span = f"{low} or more" if end == np.inf else f"{low} to {end - 1}" if low else "Nobody"
            groups[f"{span} ahead"] = (ahead >= low) & (ahead < end)
        names, places = np.unique(result.queue, return_inverse=True)
        if 1 < names.size <= _MOST_QUEUES:
            for place, name in enumerate(names):
                groups[f"Class {name or '(blank)'}"] = places[JUDGED] == place
        rows = (
            {"group": label, **self._figures(group)}
            for label, group in groups.items()
            if group.any()
        )
        return [Table.of_rows("Coverage", rows, fields=_FIELDS, caption=self.caption())]

    def charts(self) -> list[Chart]:
        shares, held = np.array([(0, 0), *self.result.coverage.items(), (1, 1)]).T
        calibration = Chart(
            "Waits within the bound",
            [
                Series("Replayed", 100 * shares, held, "blue"),
                Series("Ideal", 100 * shares, shares, "grey", "dotted"),
            ],
            SHARE,
            x_label="Predicted share (%)",
        )
        return [calibration]

    def page(self) -> list[Block]:
        """The panels of a plot share their horizontal axis, so only a page has a second chart."""
        blocks = super().page()
        place = next(i for i, block in enumerate(blocks) if isinstance(block, Chart))
        blocks.insert(place + 1, self._coverage_over_time())
        return blocks

    def _coverage_over_time(self) -> Chart:
        result = self.result
        wait, bound = result.wait[JUDGED], result.bounds[0.8][JUDGED]
        steps = min(max(wait.size // _FEWEST_IN_STEP, 1), _MOST_STEPS)
        parts = np.array_split(wait <= bound, steps)
        edges = JUDGED.start + np.cumsum([0, *map(len, parts)])
        over_time = [
            Series("Replayed", edges, np.array([part.mean() for part in parts]), "blue"),
            Series("Ideal", edges, np.full(steps, 0.8), "grey", "dotted"),
        ]
        x_label = phrase("{#Callers} who had waited so far")
        return Chart("Within the 80% bound", over_time, SHARE, x_label=x_label)

    def _figures(self, group: Flags) -> dict[str, float]:
        """For some of the judged callers."""
        result = self.result
        callers = JUDGED.start + np.flatnonzero(group)
        wait = result.wait[callers]
        return {
            "callers": callers.size,
            "mean_wait": wait.mean(),
            "mean_bound_80": result.bounds[0.8][callers].mean(),
            **{f"within_{100 * s:.0f}": np.mean(wait <= result.bounds[s][callers]) for s in _SHOWN},
        }
