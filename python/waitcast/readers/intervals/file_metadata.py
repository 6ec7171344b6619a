"""What a file's other columns say about it: its target, and whether it is a forecast at all."""

import math

import numpy as np

from ...model.checks import Floats
from ...model.queue import MOST_FORECAST_ERROR
from ...model.wording import quoted
from .. import names
from ..durations import parse_duration
from ..handle_times import unit_in_name
from ..numbers import parse_number
from ..table import Table
from .grid import Grid

# Few people forecast single intervals further ahead than a quarter.
_LONGEST_LIKELY_FORECAST_DAYS = 93


def is_own_output(table: Table) -> bool:
    """Whether the file has the columns that waitcast writes."""
    return {"start", "open", "filled", "calls", "aht"} <= set(table.header)


def stated_target(table: Table) -> tuple[float | None, float | None]:
    """The service level and its threshold in seconds, from columns that never vary."""
    goal_text, _, within_text = _constant(table, names.GOAL).partition("/")
    goal = _share(goal_text)
    within = parse_duration(within_text or _constant(table, names.THRESHOLD))
    return goal if goal and 0 < goal < 1 else None, within


def stated_callers(table: Table) -> tuple[float | None, float | None]:
    """The patience in seconds and the forecast error, from columns that never vary."""
    patience = None
    for at in names.PATIENCE.matches(table.header)[:1]:
        text = _constant(table, names.PATIENCE).replace(",", ".")
        patience = parse_duration(text, unit_in_name(table.header[at]))
    error = _share(_constant(table, names.FORECAST_ERROR))
    return (
        patience if patience and 0 < patience < math.inf else None,
        error if error is not None and 0 <= error <= MOST_FORECAST_ERROR else None,
    )


def sign_of_history(table: Table, grid: Grid, calls: Floats) -> str | None:
    """Why the rows look like a record of what happened, if they do."""
    if outcomes := names.OUTCOME.matches(table.header):
        return f"it has the column {quoted(table.header[outcomes[0]])}"
    counts = calls[~np.isnan(calls)]
    if grid.days.size > _LONGEST_LIKELY_FORECAST_DAYS and (counts == counts.round()).all():
        return f"it has whole counts for {grid.days.size:,} days"
    return None


def _share(text: str) -> float | None:
    """0.8 from 0.8, 80 or 80%."""
    number = parse_number(text.replace(",", ".").rstrip("% "))
    return number / 100 if number is not None and (number > 1 or "%" in text) else number


def _constant(table: Table, role: names.Role) -> str:
    for position in role.matches(table.header):
        if len(cells := table.column(position).distinct()) == 1:
            return cells[0]
    return ""
