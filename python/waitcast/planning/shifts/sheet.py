"""A forecast's roster as a table."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.calendar import DAY, HOUR, WEEKDAYS, describe_clock, weekday
from ...output import Sheet
from ...output.display import Display
from ...readers import Forecast
from .solution import Solution

_MOST_DAY_COLUMNS = 8


@dataclass(frozen=True)
class _Shifts(Sheet):
    """A row for each shift and day in a file, but for a reader a column for each day."""

    grid: Display | None = None

    def display(self) -> Display:
        return self.grid or super().display()


def sheet(found: Solution, forecast: Forecast) -> Sheet:
    slots, people, calendar = found.layout.slots, found.trial.people, forecast._calendar
    names: tuple[str, ...] = ("day", "shift", "start", "end", "breaks", "people", "hours", "cost")
    names += ("total_hours", "total_cost")
    rows: list[tuple[Any, ...]] = []
    by_day: dict[tuple[str, ...], dict[int, int]] = {}
    for slot in np.flatnonzero(people).tolist():
        shift, count = slots.shifts[slot], int(people[slot])
        day, start = divmod(round(slots.starts[slot]), DAY)
        breaks = "; ".join(
            "-".join(clock_span(start + after, length)) for after, length in shift.breaks
        )
        kind = shift.name, *clock_span(start, shift.length), breaks
        label = calendar.day_label(day) or f"Day {day + 1}"
        cost, worked = float(slots.costs[slot]), float(slots.lengths[slot]) / HOUR
        rows.append((label, *kind, count, shift.length / HOUR, cost, count * worked, count * cost))
        counts = by_day.setdefault(kind, {})
        counts[day] = counts.get(day, 0) + count
    columns = {name: [row[at] for row in rows] for at, name in enumerate(names)}

    days, grid = sorted({day for counts in by_day.values() for day in counts}), None
    if 0 < len(days) <= _MOST_DAY_COLUMNS:
        kinds = sorted(by_day, key=lambda kind: kind[1:])
        shown = {
            name.capitalize(): [kind[at] for kind in kinds] for at, name in enumerate(names[1:5])
        }
        shown = {heading: cells for heading, cells in shown.items() if any(cells)}
        for day in days:
            heading = calendar.day_label(day) or f"Day {day + 1}"
            if calendar.knows_weekdays and days[-1] - days[0] < 7:
                heading = WEEKDAYS[weekday(day)][:3]
            cells = [f"{by_day[kind][day]:,}" if day in by_day[kind] else "" for kind in kinds]
            shown[heading if len(days) > 1 else "People"] = cells
        grid = Display.of(shown)
    return _Shifts("Shifts", columns, dict.fromkeys(names[6:], "hours"), grid=grid)


def clock_span(start: float, length: float) -> tuple[str, str]:
    return describe_clock(round(start) % DAY), describe_clock((round(start + length) - 1) % DAY + 1)
