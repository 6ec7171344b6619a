"""Staffing for profit. These are public as names of `waitcast.networks`."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..fluid.control import Control, best_control, best_servers
from ..fluid.limits import check_markovian, check_no_capacity, check_one_patience
from ..fluid.prices import Cost, Prices
from ..methods import exact
from ..model.checks import Counts, Floats, frozen
from ..model.errors import InputError
from ..model.queue import Queue
from ..model.reportable import Reportable
from ..model.results import tally_of
from ..model.scenario import Scenario, Start, checked_start
from ..model.threshold import Threshold


@dataclass(frozen=True, eq=False, repr=False)
class Profit(Reportable):
    """The exact expected figures of each interval, counted when they happen."""

    queue: Queue
    servers: Counts
    services: Floats
    """Those completed."""
    abandonments: Floats
    cost: Floats
    profit: Floats
    """Revenue, less penalties and `cost`."""

    @property
    def total(self) -> float:
        """The expected profit of the horizon."""
        return float(self.profit.sum())


@dataclass(frozen=True, eq=False, repr=False)
class ProfitPlan(Profit):
    """The servers that are best in the fluid model, with what they really earn."""

    fluid_profit: float
    """What the fluid model promises for these servers."""
    control: Control
    """The fluid model's best staffing, were it free to change at any moment."""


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
        raise InputError.of(
            "bad-start",
            'A profit plan cannot {@start} "{start}". Use "empty", or a number.',
            start=start,
        )
    present = float(start) if isinstance(start, int) else 0.0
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
    tally = tally_of(exact.evaluate(pre_empting, Threshold.checked(0), None))
    services = tally.busy_time / queue.service_time
    abandonments = tally.queue_time / (queue.patience or np.inf)
    cost = prices.cost(servers.astype(float)) * queue.lengths
    profit = prices.revenue * services - prices.penalty * abandonments - cost
    return Profit(queue, servers, *map(frozen, (services, abandonments, cost, profit)))
