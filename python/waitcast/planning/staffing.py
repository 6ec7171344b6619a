"""Staffing every opening of a file, and the other plans that put the answer in context."""

from dataclasses import dataclass, field, replace

import numpy as np

from .. import methods
from ..methods import Progress, exact
from ..methods.erlang import steady_servers
from ..model import checks
from ..model.calendar import HOUR, MINUTE
from ..model.checks import MAX_COUNT, Counts, Floats
from ..model.errors import InputError
from ..model.request import StaffingRequest
from ..model.results import Plan
from ..model.scenario import Start
from ..model.wording import counted, describe_duration, percent
from ..readers import Opening
from . import assumptions, goals, warnings
from .answer import Answer
from .engine import Engine
from .openings import part, run_openings
from .plan import WorkPlan
from .scoring import score
from .service import Service, by_row
from .study import Study


@dataclass(frozen=True, eq=False, repr=False)
class Staffing:
    study: Study
    engine: Engine = field(default_factory=Engine)
    min_agents: int = 1
    max_agents: int | None = None
    every: float | None = None
    compare: bool = True
    """Whether to work out the plans that only the totals show."""

    def __post_init__(self) -> None:
        for name in ("min_agents", "max_agents"):
            if (bound := getattr(self, name)) is not None:
                self.__dict__[name] = checks.one(name, checks.counts(name, bound))
        if self.max_agents is not None and self.min_agents > self.max_agents:
            raise InputError(
                f"--min-agents {self.min_agents} is more than --max-agents {self.max_agents}."
            )
        interval = self.study.forecast.interval
        if self.every is not None:
            self.__dict__["every"] = checks.one("every", checks.positive("every", self.every))
        if (every := self.every) and every % interval:
            raise InputError(
                f"--every {describe_duration(every)} is not a multiple of the rows' length, "
                f"{describe_duration(interval)}."
            )
        self.engine.check(methods.STAFF, self.study.model)
        if self.engine.redials:
            goals.check_judgeable(self.study, "With redials")

    @property
    def assumptions(self) -> list[str]:
        """Those that are known before the work."""
        agents = f"at least {counted(self.min_agents, 'agent')}"
        if self.max_agents is not None:
            agents = f"{self.min_agents:,} to {counted(self.max_agents, 'agent')}"
        lines = assumptions.of_redials(self.engine.redials)
        if self._period:
            origin = "on the clock" if self._follows_clock else "from opening"
            every = describe_duration(self._period)
            lines.append(f"Staffing changes every {every} {origin} (--every).")
        if (share := self.study.shrinkage.share) is not None:
            lost = percent(float(share))
            lines.append(
                f"Scheduled agents allow for {lost} shrinkage, rounded up in each interval."
            )
        if (method := self.engine.method) != "exact":
            name = assumptions.STEADY_STATE.get(method, method.upper())
            seed = (
                f" (--seed {self.engine.options['seed']})" if "seed" in self.engine.options else ""
            )
            lines.append(
                f"The plan is {name}'s{seed}. The service shown is what it would really deliver."
            )
        bounds = f", with {agents}" if self.min_agents or self.max_agents else ""
        return assumptions.of_study(self.study, lines, bounds)

    def run(self, progress: Progress = None) -> WorkPlan:
        share = 0.5 if self.compare else 1.0
        service = self.service(part(progress, 0, share))
        answer = Answer(
            self.study,
            service,
            "plan",
            self.study.shrinkage.scheduled(service.agents),
            assumptions=[*self.assumptions, *assumptions.of_result(self.study, service)],
            out_of_reach=self._is_out_of_reach(service),
        )
        answer = self._compared(answer, part(progress, share, 1))
        return WorkPlan(replace(answer, warnings=warnings.of_staffing(answer, self.max_agents)))

    def service(self, progress: Progress = None) -> Service:
        """The method's plan as it really performs."""
        if self.engine.redials and self.engine.method != "exact":
            # The other methods plan for the first calls alone, and then meet the redials.
            unaware = replace(self, engine=replace(self.engine, redials={}))
            planned = unaware.service(part(progress, 0, 0.5))
            aware = Engine(redials=self.engine.redials)
            met = score(self.study, planned.agents, aware, part(progress, 0.5, 1))
            return replace(met, unsettled=planned.unsettled)
        first = int(self.study.forecast.open.argmax())

        def staff(opening: Opening, start: Start, progress: Progress) -> Plan:
            engine = self.engine.from_row(opening.rows.start - first)
            return engine.staff(self._request(opening, start), progress)

        plans, start = run_openings(self.study.forecast, self.study.start, staff, progress)
        return Service.of_plans(self.study.forecast, plans, start)

    def erlang_c_agents(self) -> Counts:
        """Erlang C's plan, without the cost of evaluating it."""
        forecast = self.study.forecast
        requests = (self._request(_patient(each), "empty") for each in forecast.openings)
        agents: Counts = by_row(forecast, list(map(steady_servers, requests)), 0)
        return agents

    def _compared(self, answer: Answer, progress: Progress) -> Answer:
        service, study = answer.service, self.study
        # Absence changes only the schedule, and not the plan.
        if self.compare and study.baseline is not None and study.what_if.changes:
            baseline = replace(self, study=study.baseline).service(part(progress, 0, 0.4))
            answer, progress = replace(answer, baseline=baseline), part(progress, 0.4, 1)
        if self.engine.method == "erlang-c":
            return replace(answer, erlang_c_agents=service.agents)
        if not self.compare:
            return replace(answer, erlang_c_agents=self.erlang_c_agents())

        erlang_c = replace(self, engine=Engine("erlang-c", {}, self.engine.redials)).service(
            part(progress, 0, 0.3)
        )
        answer = replace(answer, erlang_c_agents=erlang_c.agents, erlang_c=erlang_c)
        if study.model.patience is None or not self.engine.is_exact or service.missed.any():
            return answer
        return replace(answer, patient_agents=self._patient_agents(part(progress, 0.3, 1)))

    def _patient_agents(self, progress: Progress) -> Counts | None:
        """The exact plan if nobody hung up, not evaluated. None if the limits may rule it out."""

        def search(opening: Opening, start: Start, progress: Progress) -> Counts:
            request = self._request(_patient(opening), start)
            return exact.search(request, progress)[0]

        study = self.study
        try:
            plans, _ = run_openings(study.forecast, study.start, search, progress)
        except InputError:  # Held to max_agents, patient callers can pile up without end.
            return None
        agents: Counts = by_row(study.forecast, plans, 0)
        # An interval that misses stands at the limit.
        most = min(self.max_agents or MAX_COUNT, study.model.capacity or MAX_COUNT)
        return None if (agents >= most).any() else agents

    def _is_out_of_reach(self, service: Service) -> bool:
        """Another method's plan can also miss where more agents would have met the target."""
        if self.engine.method == "exact":
            return bool(service.missed.any())
        return bool((service.missed & (service.agents == self.max_agents)).any())

    def _request(self, opening: Opening, start: Start) -> StaffingRequest:
        targets, bounds = self.study.targets_of(opening), (self.min_agents, self.max_agents)
        return StaffingRequest.checked(
            opening.queue, targets, start, self._changes(opening), *bounds
        )

    @property
    def _period(self) -> float | None:
        """How often staffing may change. None: in every row."""
        interval = self.study.forecast.interval
        if self.every is None:
            return 30 * MINUTE if interval < 15 * MINUTE else None
        return None if self.every == interval else self.every

    @property
    def _follows_clock(self) -> bool:
        """Whether changes fall on the clock's own half-hours, say, or count from each opening."""
        return bool(self._period and HOUR % self._period == 0)

    def _changes(self, opening: Opening) -> Floats | None:
        if self._period is None:
            return None
        edges, times = opening.queue.edges, self.study.forecast.times[opening.rows]
        # Crews keep to the wall clock when it changes. Rows need not start as a span does.
        spans = (edges if self._follows_clock else times - times[0]) // self._period
        return edges[np.unique(spans, return_index=True)[1]]


def _patient(opening: Opening) -> Opening:
    return replace(opening, queue=opening.queue.replace(patience=None, preempted_patience=None))
