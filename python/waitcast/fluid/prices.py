"""Prices, and the profit of the fluid queue over a time in which nothing changes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..model import checks
from ..model.checks import Floats
from ..model.errors import InputError

Cost: TypeAlias = Callable[[Any], Any] | float


@dataclass(frozen=True)
class Prices:
    revenue: float
    penalty: float
    _cost: Cost

    @classmethod
    def checked(cls, revenue: float, penalty: float, cost: Cost) -> "Prices":
        def amount(name: str, value: object) -> float:
            return float(checks.one(name, checks.non_negative(name, value)))

        rate = cost if callable(cost) else amount("cost", cost)
        return cls(amount("revenue", revenue), amount("penalty", penalty), rate)

    def cost(self, agents: Floats) -> Floats:
        """Per unit of time."""
        if not callable(self._cost):
            return self._cost * agents
        return checks.applied("cost", self._cost, agents, "number of agents")

    def check_concave(self, most: float) -> None:
        """Up to this many agents."""
        for top in np.geomspace(1, max(most, 1), 4):
            agents = np.linspace(0, top, 129)
            costs = self.cost(agents)
            rises, rounding = np.diff(costs), 1e-10 * abs(costs).max()
            for fault, wrong in (
                ("falls", rises < -rounding),
                ("is not concave", np.diff(rises) > rounding),
            ):
                if wrong.any():
                    raise InputError.of(
                        "cost-not-concave",
                        "cost {fault} near {agents:.4g} agents. It must rise, and each agent "
                        "must add no more than the one before.",
                        fault=fault,
                        agents=agents[wrong.argmax() + 1],
                    )


class Stage(NamedTuple):
    """`open`, `closed` and `staffed` give the profit, and the number in system at the end."""

    length: float
    arrival: float
    service: float
    abandon: float

    def unhindered(self, present: Any, time: Any) -> Any:
        """The number in system after a time in which nobody waits."""
        return _relaxed(present, self.arrival, self.service, time)

    def reach(self, low: float, high: float) -> tuple[float, float]:
        """Bounds on the number in system at the end, from those at the start, under any plan."""
        slow, quick = sorted((self.service, self.abandon))
        return (
            float(_relaxed(low, self.arrival, quick, self.length)),
            float(_relaxed(high, self.arrival, slow, self.length)),
        )

    def open(self, present: Floats, prices: Prices, nodes: int) -> tuple[Floats, Floats]:
        """With one agent for each customer. The cost is a quadrature on so many nodes."""
        shares, weights = _quadrature(nodes)
        path = self.unhindered(present[:, None], self.length * shares)
        after = self.unhindered(present, self.length)
        served = present + self.arrival * self.length - after
        return prices.revenue * served - self.length * (prices.cost(path) @ weights), after

    def closed(self, present: Floats, prices: Prices) -> tuple[Floats, Floats]:
        after = _relaxed(present, self.arrival, self.abandon, self.length)
        lost = present + self.arrival * self.length - after
        return -prices.penalty * lost - self.length * prices.cost(np.zeros(1)), after

    def staffed(self, present: Floats, agents: Floats, prices: Prices) -> tuple[Floats, Floats]:
        """The queue may fill the agents or drain down to them, once."""
        excess = self.arrival - self.service * agents
        waiting, idle = np.maximum(present - agents, 0), np.maximum(agents - present, 0)
        filling = np.minimum(_time_to_zero(idle, excess, self.service), self.length) * (idle > 0)
        draining = _time_to_zero(waiting, -excess, self.abandon)
        full = np.minimum(draining, self.length - filling)
        still_waiting = np.maximum(_relaxed(waiting, excess, self.abandon, full), 0)
        in_service = self.unhindered(present - waiting, self.length - full)
        after = np.minimum(in_service, agents) + still_waiting
        lost = waiting + excess * full - still_waiting
        served = present + self.arrival * self.length - after - lost
        earned = prices.revenue * served - prices.penalty * lost
        return earned - self.length * prices.cost(agents), after


def _relaxed(start: Any, inflow: Any, rate: float, time: Any) -> Any:
    """The solution of x' = inflow - rate x."""
    span = -np.expm1(-rate * time) / rate if rate else time
    return start * np.exp(-rate * time) + inflow * span


def _time_to_zero(start: Floats, outflow: Floats, rate: float) -> Floats:
    """Under x' = -outflow - rate x."""
    plain = np.where(outflow > 0, start / np.where(outflow > 0, outflow, 1), np.inf)
    return np.log1p(rate * plain) / rate if rate else plain


@cache
def _quadrature(nodes: int) -> tuple[Floats, Floats]:
    points, weights = np.polynomial.legendre.leggauss(nodes)
    return (points + 1) / 2, weights / 2
