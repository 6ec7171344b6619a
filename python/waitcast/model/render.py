"""How results look when printed."""

from typing import TYPE_CHECKING

import numpy as np

from .checks import Floats
from .table import Table

if TYPE_CHECKING:
    from .results import Performance, Plan
    from .waits import WaitDistribution

_MOST_ROWS = 12
_SHARE = "{:.1%}"
_AMOUNT = "{:.4g}"
_COLUMNS = {
    "service_level": _SHARE,
    "asa": _AMOUNT,
    "abandon_probability": _SHARE,
    "occupancy": _SHARE,
}


def listing(values: dict[str, float]) -> str:
    width = max(map(len, values))
    return "\n".join(f"{name:<{width}}  {value:.6g}" for name, value in values.items())


def performance_table(result: "Performance") -> Table:
    columns = _COLUMNS | ({"block_probability": _SHARE} if result.queue.capacity else {})
    arrivals, overall = result.arrivals, result.overall

    def row(k: int) -> list[str]:
        cells = [form.format(getattr(result, name)[k]) for name, form in columns.items()]
        if result.overloaded[k]:
            cells[list(columns).index("asa")] = "overloaded"
        start = f"{result.queue.edges[k]:.10g}"
        return [start, f"{arrivals[k]:,.1f}", str(result.servers[k]), *cells]

    header = ["start", "arrivals", "servers", *columns]
    rows = [["..."] * len(header) if k is None else row(k) for k in _shown(arrivals.size)]
    totals = [form.format(getattr(overall, name)) for name, form in columns.items()]
    rows.append(["overall", f"{overall.arrivals:,.1f}", "", *totals])
    counted = "" if result.definition == "offered" else f", {result.definition}"
    title = f"Service within {result.within:.4g}{counted} ({_method(result)})"
    work = f"Server time {overall.server_time:,.10g}, and {overall.overtime:,.4g} of overtime."
    return Table(title, header, rows, [work])


def plan_table(plan: "Plan") -> Table:
    table = performance_table(plan.performance)
    missed = plan.missed
    verdict = "every interval meets every target"
    if missed.size:
        listed = ", ".join(map(str, missed[:8])) + ", ..." * (missed.size > 8)
        verdict = f"{missed.size:,} of {plan.servers.size:,} intervals miss a target ({listed})"
    title = f"Plan ({plan.method}): {verdict}. {table.title}"
    return Table(title, table.header, table.rows, table.notes)


def wait_table(wait: "WaitDistribution", title: str) -> Table:
    """Only the rows shown are computed, so that printing many waits is quick."""
    shown = _shown(int(np.prod(wait.shape)))
    columns: dict[str, Floats] = wait._columns(np.array([k for k in shown if k is not None], int))
    cells = zip(*([_AMOUNT.format(v) for v in column] for column in columns.values()), strict=True)
    rows = [["..."] * len(columns) if k is None else list(next(cells)) for k in shown]
    return Table(f"{title} ({_method(wait)})", list(columns), rows, [])


def _method(result: "Performance | WaitDistribution") -> str:
    return result.method + ", approximate" * result.approximate


def _shown(rows: int) -> list[int | None]:
    """The rows to show; None stands for those left out."""
    if rows <= _MOST_ROWS:
        return list(range(rows))
    return [*range(5), None, *range(rows - 5, rows)]
