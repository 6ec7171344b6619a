"""Staffing for profit. These are public as names of `waitcast.networks`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..fluid.control import Control, best_control, best_servers
from ..fluid.limits import PRE_EMPTS, check_markovian, check_no_capacity, check_one_patience
from ..fluid.prices import Cost, Prices
from ..methods import exact
from ..model import render
from ..model.checks import Counts, Floats, frozen
from ..model.errors import InputError
from ..model.extras import require_extra
from ..model.queue import Queue
from ..model.scenario import Scenario, Start, checked_start
from ..model.table import Table
from ..model.threshold import Threshold

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_COLUMNS = ("services", "abandonments", "cost", "profit")


@dataclass(frozen=True, eq=False, repr=False)
class Profit:
    """The exact expected figures of each interval, counted when they happen."""

    queue: Queue
    servers: Counts
    services: Floats
    """Those completed."""
    abandonments: Floats
    cost: Floats
    profit: Floats

    @property
    def total(self) -> float:
        """The expected profit of the horizon."""
        return float(self.profit.sum())

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each interval."""
        edges = self.queue.edges
        columns: dict[str, Any] = {"start": edges[:-1], "end": edges[1:], "servers": self.servers}
        columns |= {name: getattr(self, name) for name in _COLUMNS}
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(columns)
        return frame

    def plot(self, axes: "Sequence[Axes] | None" = None, *, unit: str = "") -> "Sequence[Axes]":
        """Demand and staffing above, and the profit so far below."""
        from ..output.plots.networks import plot_profit

        return plot_profit(self, axes, unit)

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()

    def _table(self) -> Table:
        table = np.column_stack([getattr(self, name) for name in _COLUMNS])

        def row(start: str, servers: object, figures: Floats) -> list[str]:
            return [start, str(servers), *(f"{figure:,.2f}" for figure in figures + 0.0)]

        rows = [
            ["..."] * 6
            if k is None
            else row(f"{self.queue.edges[k]:.10g}", self.servers[k], table[k])
            for k in render.shown_rows(len(table))
        ]
        rows.append(row("overall", "", table.sum(axis=0)))
        return Table("Expected profit (exact)", ["start", "servers", *_COLUMNS], rows, [PRE_EMPTS])


@dataclass(frozen=True, eq=False, repr=False)
class ProfitPlan(Profit):
    """The servers that are best in the fluid model, with what they really earn."""

    fluid_profit: float
    """What the fluid model promises for these servers."""
    control: Control
    """The fluid model's best staffing, were it free to change at any moment."""

    def _table(self) -> Table:
        table = super()._table()
        promise = (
            f"The fluid model promises {self.fluid_profit:,.2f}, or {self.control.profit:,.2f} "
            "if staffing could change at any moment."
        )
        return replace(
            table, title=f"Plan (fluid, approximate). {table.title}", notes=[promise, *table.notes]
        )


def expected_profit(
    queue: Queue,
    servers: ArrayLike,
    *,
    revenue: float,
    penalty: float,
    cost: Cost,
    start: Start = "empty",
) -> Profit:
    """The exact expected profit of any plan, when servers pre-empt at a shift's end.

    Only what happens within the horizon counts. A blocked customer neither earns nor costs.

    Args:
        revenue: For each completed service.
        penalty: For each abandonment.
        cost: Per unit of time: a function of the number of agents, or the cost of one.
        start: As in `waitcast.evaluate`.
    """
    scenario = Scenario.checked(queue, servers, start, None)
    _check(queue)
    return _expected(scenario, Prices.checked(revenue, penalty, cost))


def staff_for_profit(
    queue: Queue, *, revenue: float, penalty: float, cost: Cost, start: Start = "empty"
) -> ProfitPlan:
    """The staffing with the most profit in the fluid model, which may close for a while.

    `cost` must be increasing and concave, and `start` "empty" or a number of customers. The
    arguments are as in `expected_profit`.
    """
    _check(queue)
    check_no_capacity(queue, "The fluid model of profit")
    prices, start = Prices.checked(revenue, penalty, cost), checked_start(queue, start)
    if start in ("steady", "periodic"):
        raise InputError(f'A profit plan cannot start "{start}". Use "empty", or a number.')
    present = 0.0 if isinstance(start, str) else float(start)
    servers, promised = best_servers(queue, prices, present)
    return ProfitPlan(
        **vars(_expected(Scenario(queue, servers, start), prices)),
        fluid_profit=promised,
        control=best_control(queue, prices, present),
    )


def _check(queue: Queue) -> None:
    check_markovian(queue, "The model of profit")
    check_one_patience(queue, "The model of profit")


def _expected(scenario: Scenario, prices: Prices) -> Profit:
    queue, servers = scenario.queue, scenario.servers
    pre_empting = replace(scenario, queue=queue.replace(shift_end="preempt"))
    tally = exact.evaluate(pre_empting, Threshold.checked(0), None)._tally
    services = tally.busy_time / queue.service_time
    abandonments = tally.queue_time / (queue.patience or np.inf)
    cost = prices.cost(servers.astype(float)) * queue.lengths
    profit = prices.revenue * services - prices.penalty * abandonments - cost
    return Profit(queue, servers, *map(frozen, (services, abandonments, cost, profit)))
