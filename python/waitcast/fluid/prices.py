"""What a service earns, and what an abandonment and the agents cost."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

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
        try:
            values = np.broadcast_to(self._cost(agents), agents.shape)
        except (TypeError, ValueError):  # A function of one number, such as math.sqrt.
            distinct, places = np.unique(agents.ravel(), return_inverse=True)
            values = np.array([self._cost(count) for count in distinct.tolist()])[places]
        if values.dtype.kind not in "iuf" or values.size != agents.size:
            raise InputError("cost must give one number for a number of agents.")
        values = values.reshape(agents.shape).astype(float)
        bad = ~np.isfinite(values)
        if bad.any():
            raise InputError(f"cost({agents[bad][0]:g}) is {values[bad][0]:g}. It must be finite.")
        return values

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
                    raise InputError(
                        f"cost {fault} near {agents[wrong.argmax() + 1]:.4g} agents. It must rise, "
                        "and each agent must add no more than the one before."
                    )
