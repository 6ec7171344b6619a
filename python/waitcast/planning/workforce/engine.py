"""One opening through a method. Overtime is left to the totals to warn of, once."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ... import methods
from ...methods import Progress
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.results import Performance, Plan
from ...model.scenario import Scenario
from ...model.threshold import Threshold


@dataclass(frozen=True)
class Engine:
    method: str = "exact"
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def checked(cls, table: Mapping[str, str], method: str, options: Mapping[str, Any]) -> "Engine":
        """A method that samples gets its seed now, so that the whole run can be repeated."""
        takes = methods.find(table, method, options).__kwdefaults__ or {}
        if "seed" in takes and options.get("seed") is None:
            options = {**options, "seed": int.from_bytes(os.urandom(3), "little")}
        return cls(method, options)

    @property
    def is_exact(self) -> bool:
        return self == Engine()

    def check(self, table: Mapping[str, str], model: Queue) -> None:
        """Refuse, before any work, a model that the method would refuse."""
        # The steady-state plans ignore forecast error, and their judge does not.
        ignores_error = table is methods.STAFF and self.method.startswith("erlang")
        methods.check_treats(self.method, model, reads_arrivals=not ignores_error)

    def from_row(self, row: int) -> "Engine":
        """For the opening that starts there, whose random numbers must be its own."""
        seed = self.options.get("seed")
        if not row or not isinstance(seed, int):
            return self
        return replace(self, options={**self.options, "seed": (seed + row) % 2**64})

    def staff(self, request: StaffingRequest, progress: Progress) -> Plan:
        run = methods.find(methods.STAFF, self.method, self.options)
        plan: Plan = run(request, request.threshold(None), progress, **self.options)
        return plan

    def evaluate(self, scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
        run = methods.find(methods.EVALUATE, self.method, self.options)
        result: Performance = run(scenario, threshold, progress, **self.options)
        return result
