"""One opening through a method."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from .. import methods
from ..methods import Progress
from ..model.errors import InputError
from ..model.queue import Queue
from ..model.request import StaffingRequest
from ..model.results import Performance, Plan
from ..model.scenario import Scenario
from ..model.threshold import Threshold


@dataclass(frozen=True, repr=False)
class Engine:
    method: str = "exact"
    options: Mapping[str, Any] = field(default_factory=dict)
    redials: Mapping[str, Any] = field(default_factory=dict)
    """`retry_probability` and `retry_time`, if lost callers try again."""

    @classmethod
    def checked(
        cls,
        table: Mapping[str, str],
        method: str,
        options: Mapping[str, Any],
        retry_probability: float | None = None,
        retry_time: float | None = None,
    ) -> "Engine":
        """A method that samples gets its seed now, so that the whole run can be repeated."""
        takes = methods.find(table, method, options).__kwdefaults__ or {}
        if "seed" in takes and options.get("seed") is None:
            options = {**options, "seed": int.from_bytes(os.urandom(3), "little")}
        if retry_probability is None and retry_time is None:
            return cls(method, options)
        if retry_probability is None or retry_time is None:
            raise InputError("--retry-probability and --retry-time go together. Give both.")
        if table is methods.EVALUATE and method not in ("exact", "simulation"):
            raise InputError(
                f'method="{method}" knows no redials. Use method="simulation", or none.'
            )
        from ..model.queue import Redials

        checked = Redials(retry_probability, retry_time)
        redials = {"retry_probability": checked.probability, "retry_time": checked.time}
        return cls(method, options, redials)

    @property
    def is_exact(self) -> bool:
        return self == Engine()

    @property
    def knows_leavers(self) -> bool:
        return self.method in ("exact", "simulation") and not self.redials

    def check(self, table: Mapping[str, str], model: Queue) -> None:
        """Refuse, before any work, a model that the method would refuse."""
        # The steady-state plans ignore forecast error, and their judge does not.
        ignores_error = table is methods.STAFF and self.method.startswith("erlang")
        methods.check_treats(self.method, model, reads_arrivals=not ignores_error)
        if not self.redials:
            return
        from ..fluid.limits import check_markovian

        check_markovian(model, "The model of redials")
        if model.patience is None and model.capacity is None:
            raise InputError("Only lost callers redial, so give --patience or --capacity.")

    def from_row(self, row: int) -> "Engine":
        """For the opening that starts there, whose random numbers must be its own."""
        seed = self.options.get("seed")
        if not row or not isinstance(seed, int):
            return self
        return replace(self, options={**self.options, "seed": (seed + row) % 2**64})

    def staff(self, request: StaffingRequest, progress: Progress) -> Plan:
        if self.redials:
            from ..networks.redials import staff_redials

            return staff_redials(
                request.queue,
                *request.targets,
                every=request.queue.edges[request.blocks],
                min_servers=request.fewest[0],
                max_servers=request.most[0],
                start=request.start,
                progress=progress,
                **self.redials,
            )
        run = methods.find(methods.STAFF, self.method, self.options)
        plan: Plan = run(request, request.threshold(None), progress, **self.options)
        return plan

    def evaluate(self, scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
        if self.redials:
            from ..networks.redials import evaluate_redials

            return evaluate_redials(
                scenario.queue,
                scenario.servers,
                within=threshold.within,
                definition=threshold.definition,
                short=threshold.short if threshold.definition == "exclude-short" else None,
                start=scenario.start,
                method="redials" if self.method == "exact" else self.method,
                progress=progress,
                **self.redials,
                **self.options,
            )
        run = methods.find(methods.EVALUATE, self.method, self.options)
        result: Performance = run(scenario, threshold, progress, **self.options)
        return result
