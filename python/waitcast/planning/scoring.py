"""Scoring a roster in every opening of a file."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import methods
from ..methods import Progress, exact
from ..model import checks
from ..model.checks import MAX_COUNT, Counts, Floats
from ..model.errors import InputError
from ..model.results import Performance, Plan
from ..model.scenario import Scenario, Start
from ..model.wording import counted, percent
from ..readers import Opening
from . import assumptions, goals
from .engine import Engine
from .openings import part, run_openings
from .plan import WorkPlan, judged, work_plan
from .service import Service
from .study import Study


@dataclass(frozen=True, eq=False, repr=False)
class Scoring:
    study: Study
    roster: Floats
    """The agents scheduled in each row."""
    engine: Engine = field(default_factory=Engine)
    compare: bool = True
    """Whether to work out what only the totals show."""
    leaving: Counts | None = None
    """Those who leave in each row, where the file says."""

    @classmethod
    def checked(
        cls, study: Study, agents: ArrayLike | None, engine: Engine, compare: bool = True
    ) -> "Scoring":
        """`agents` is one number or one for each row. None: the forecast's own."""
        forecast = study.forecast
        if agents is None and forecast.agents is None:
            raise InputError(
                "There is no roster to score. Give agents, or read the forecast with agents=True."
            )
        given = forecast.agents if agents is None else checks.non_negative("agents", agents)
        assert given is not None
        if given.shape not in ((), (len(forecast),)):
            raise InputError(
                f"agents has {given.size:,} values, but the forecast has {len(forecast):,} rows. "
                "Give one for each row, or one number for all."
            )
        roster = np.where(forecast.open, given, 0.0)
        row = int(roster.argmax())
        if roster[row] > MAX_COUNT:
            raise InputError(
                f"{forecast.source}: {roster[row]:,.0f} agents at {forecast.start[row]} are past "
                f"the limit of {MAX_COUNT:,}. Check the column, or choose another with --agents."
            )
        if not engine.is_exact:
            goals.check_judgeable(study, "With redials" if engine.redials else "By this method")
        engine.check(methods.EVALUATE, study.model)
        leaving = None
        if agents is None and forecast._leaving is not None and engine.knows_leavers:
            leaving = np.nan_to_num(forecast._leaving).clip(max=MAX_COUNT).astype(np.int64)
        return cls(study, roster, engine, compare, leaving)

    @property
    def assumptions(self) -> list[str]:
        """Those that are known before the work."""
        lines = assumptions.of_redials(self.engine.redials)
        if (share := self.study.shrinkage.share) is not None:
            lost = percent(float(share))
            lines.append(f"The agents on the phones are those scheduled less {lost}, rounded down.")
        elif rounded := int((self.roster % 1 > 0).sum()):
            lines.append(f"Agents are rounded down to whole people in {counted(rounded, 'row')}.")
        if self.leaving is None and self.study.forecast._leaving is not None:
            lines.append('Only head counts are used here, and not the column "leaving".')
        if name := assumptions.STEADY_STATE.get(self.engine.method):
            lines.append(
                f"The figures are {name}'s estimates, as if each interval lasted for ever"
                f"{' and nobody hung up' * (name == 'Erlang C')}."
            )
        return assumptions.of_study(self.study, lines, carries_over=name is None)

    def run(self, progress: Progress = None) -> WorkPlan:
        study, baseline = self.study, None
        if self.compare and study.baseline is not None:
            baseline = replace(self, study=study.baseline).service(part(progress, 0, 0.5))
            progress = part(progress, 0.5, 1)
        return work_plan(
            study,
            self.service(progress),
            scheduled=self.roster if study.shrinkage.applies else None,
            leaving=self.leaving,
            baseline=baseline,
            assumed=self.assumptions,
        )

    def service(self, progress: Progress = None) -> Service:
        agents = self.study.shrinkage.on_phones(self.roster)
        return score(self.study, agents, self.engine, progress, self.leaving)


def score(
    study: Study, agents: Counts, engine: Engine, progress: Progress, leaving: Counts | None = None
) -> Service:
    """What so many agents on the phones in each row deliver."""
    forecast = study.forecast
    first = int(forecast.open.argmax())

    def scenario_of(opening: Opening, start: Start) -> Scenario:
        own, leavers = agents[opening.rows], None
        if leaving is not None:  # After an edit or an absence, as near as the head counts allow.
            before = np.roll(own, 1)
            leavers = leaving[opening.rows].clip(np.maximum(before - own, 0), before)
        return Scenario.checked(opening.queue, own, start, leavers)

    def evaluate(opening: Opening, start: Start, progress: Progress) -> Performance:
        own = engine.from_row(opening.rows.start - first)
        return own.evaluate(scenario_of(opening, start), study.threshold, progress)

    def judge(opening: Opening, start: Start, progress: Progress) -> Plan:
        scenario = scenario_of(opening, start)
        targets = study.targets_of(opening)
        performance, met = exact.judge(scenario, study.threshold, targets, progress)
        return Plan(scenario.servers, performance, targets, met, "exact", 0)

    if engine.is_exact:
        return Service.of_plans(forecast, *run_openings(forecast, study.start, judge, progress))
    return judged(study, *run_openings(forecast, study.start, evaluate, progress))
