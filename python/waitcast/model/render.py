"""How results look when printed."""

from typing import TYPE_CHECKING

import numpy as np

from .checks import Floats
from .table import Table

if TYPE_CHECKING:
    from .results import Performance, Plan
    from .waits import WaitDistribution

Z_95 = 1.959963984540054
"""So many standard errors either side make a 95% confidence interval."""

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
    columns |= {} if result.function_mean is None else {"function_mean": _AMOUNT}
    arrivals, overall, stderr = result.arrivals, result.overall, result.stderr

    def row(k: int) -> list[str]:
        cells = [
            cell(form, getattr(result, name)[k], getattr(stderr, name)[k] if stderr else None)
            for name, form in columns.items()
        ]
        if result.overloaded[k]:
            cells[list(columns).index("asa")] = "overloaded"
        start = f"{result.queue.edges[k]:.10g}"
        return [start, f"{arrivals[k]:,.1f}", str(result.servers[k]), *cells]

    def totals(label: str, of: "Performance") -> list[str]:
        errors = of.stderr and of.stderr.overall
        cells = [
            cell(form, getattr(of.overall, name), getattr(errors, name, None))
            for name, form in columns.items()
            if getattr(of.overall, name) is not None
        ]
        return [label, f"{of.overall.arrivals:,.1f}", "", *cells, ""][: len(header)]

    header = ["start", "arrivals", "servers", *columns]
    rows = [["..."] * len(header) if k is None else row(k) for k in shown_rows(arrivals.size)]
    rows.append(totals("overall", result))
    counted = "" if result.definition == "offered" else f", {result.definition}"
    title = f"Service within {result.within:.4g}{counted} ({method_label(result)})"
    notes = [f"Server time {overall.server_time:,.10g}, and {overall.overtime:,.4g} of overtime."]
    if result.bad_day is not None:
        rows.append(totals("bad day", result.bad_day))
        notes.append("A bad day has the volume that one day in ten exceeds.")
    if result.replications is not None:
        seed = "" if result.seed is None else f", seed {result.seed}"
        notes.append(f"± gives 95% confidence; {result.replications:,} replications{seed}.")
    return Table(title, header, rows, [*notes, *result.caveats])


def plan_table(plan: "Plan") -> Table:
    table = performance_table(plan.performance)
    missed = plan.missed
    verdict = "every interval meets every target"
    if any(target.over == "horizon" for target in plan.targets):
        verdict = "every target is met"
    if missed.size:
        listed = ", ".join(map(str, missed[:8])) + ", ..." * (missed.size > 8)
        verdict = f"{missed.size:,} of {plan.misses.size:,} intervals miss a target ({listed})"
    title = f"Plan ({plan.method}): {verdict}. {table.title}"
    notes = [*table.notes, *_convergence(plan)]
    if plan.replications is not None:
        notes.append(
            f"Planned in {plan.iterations} iterations of {plan.replications:,} replications, "
            f"seed {plan.seed}."
        )
    return Table(title, table.header, table.rows, notes)


def _convergence(plan: "Plan") -> list[str]:
    if plan.converged:
        return []
    if plan.oscillation:
        return [
            f"Not converged: after {plan.iterations} iterations the servers oscillate between "
            f"{plan.oscillation} plans. This one has the most of them in each interval."
        ]
    return [f"Not converged: the servers still changed in iteration {plan.iterations}."]


def wait_table(wait: "WaitDistribution", title: str) -> Table:
    """Only the rows shown are computed, so that printing many waits is quick."""
    shown = shown_rows(int(np.prod(wait.shape)))
    columns: dict[str, Floats] = wait._columns(np.array([k for k in shown if k is not None], int))
    cells = zip(*([_AMOUNT.format(v) for v in column] for column in columns.values()), strict=True)
    rows = [["..."] * len(columns) if k is None else list(next(cells)) for k in shown]
    notes = [f"From {wait.replications:,} replications."] if wait.replications else []
    return Table(f"{title} ({method_label(wait)})", list(columns), rows, [*notes, *wait.caveats])


def cell(form: str, value: float, error: float | None) -> str:
    if error is None:
        return form.format(value)
    margin = form if form == _SHARE else "{:.2g}"
    return f"{form.format(value)} ±{margin.format(Z_95 * error)}"


def method_label(result: "Performance | WaitDistribution") -> str:
    return result.method + ", approximate" * result.approximate


def shown_rows(rows: int) -> list[int | None]:
    """The rows to show; None stands for those left out."""
    if rows <= _MOST_ROWS:
        return list(range(rows))
    return [*range(5), None, *range(rows - 5, rows)]
