"""A fit in a few lines: a row for each weekday."""

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.table import Table
from ...model.wording import counted

if TYPE_CHECKING:
    from .result import Fit


def by_weekday(fit: "Fit") -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    weekdays = np.array(fit.weekday)
    for weekday in dict.fromkeys(fit.weekday):
        rows = np.flatnonzero(weekdays == weekday)
        calls = fit.calls[rows]
        figures: dict[str, Any] = {
            "weekday": weekday,
            "calls": float(calls.sum()),
            "busiest": fit.time[rows[calls.argmax()]],
            "peak_calls": float(calls.max()),
        }
        if fit.aht is not None:
            weights = calls if calls.any() else None
            figures["aht"] = float(np.average(fit.aht[rows], weights=weights))
        if fit.agents is not None:
            figures["agent_hours"] = float(fit.agents[rows].sum() * fit.interval / 3600)
        for name, figure in figures.items():
            columns.setdefault(name, []).append(figure)
    return columns


def title(fit: "Fit") -> str:
    return f"The typical week of {fit.source}, from {counted(fit.dates, 'date')}"


def table(fit: "Fit") -> Table:
    columns = by_weekday(fit)
    rows = [
        [cell if isinstance(cell, str) else f"{cell:,.1f}" for cell in row]
        for row in zip(*columns.values(), strict=True)
    ]
    notes = [*fit.findings, *(f"Warning: {warning}" for warning in fit.warnings)]
    return Table(title(fit), list(columns), rows, [textwrap.fill(note, 100) for note in notes])
