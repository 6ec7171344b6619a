"""One opening through a method. Overtime is left to the totals to warn of, once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ... import methods
from ...methods import Progress
from ...model.checks import Counts
from ...model.queue import Queue
from ...model.request import StaffingRequest
from ...model.results import Performance, Plan
from ...model.scenario import Scenario, Start
from ...model.threshold import Threshold


@dataclass(frozen=True)
class Engine:
    method: str = "exact"
    options: Mapping[str, Any] = field(default_factory=dict)

    def check(self, table: Mapping[str, str], model: Queue) -> None:
        """Refuse, before any work, what the method would refuse."""
        methods.find(table, self.method, self.options)
        # The steady-state plans ignore forecast error, and their judge does not.
        ignores_error = table is methods.STAFF and self.method.startswith("erlang")
        methods.check_treats(self.method, model, reads_arrivals=not ignores_error)

    def staff(self, request: StaffingRequest, progress: Progress) -> Plan:
        run = methods.find(methods.STAFF, self.method, self.options)
        plan: Plan = run(request, request.threshold(None), progress, **self.options)
        return plan

    def evaluate(
        self, queue: Queue, agents: Counts, threshold: Threshold, start: Start, progress: Progress
    ) -> Performance:
        run = methods.find(methods.EVALUATE, self.method, self.options)
        scenario = Scenario.checked(queue, agents, start, None)
        result: Performance = run(scenario, threshold, progress, **self.options)
        return result
