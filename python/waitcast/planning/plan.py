"""What `staff_forecast` and `evaluate_forecast` give."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..model.checks import Counts, Flags, Floats
from ..model.errors import InputError
from ..model.extras import require_extra
from ..model.results import Performance, Summary
from ..model.scenario import Start
from ..output import Sheet, save
from ..output.display import Emphasis, said_of
from ..output.views.work_plan import data, formats
from ..readers import Forecast
from . import assumptions, goals
from .answer import Answer
from .service import Service, hours
from .study import Study
from .warnings import of_roster

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class WorkPlan:
    """The agents for each row of a forecast, and the service that they give.

    Arrays have a value for each row, and durations are seconds.
    """

    def __init__(self, answer: Answer) -> None:
        self._answer = answer

    @property
    def forecast(self) -> Forecast:
        """The rows that were planned for, with any what-if applied."""
        return self._answer.forecast

    @property
    def agents(self) -> Counts:
        """The agents on the phones."""
        return self._answer.service.agents

    @property
    def scheduled(self) -> Counts | Floats:
        """The agents before shrinkage and absence."""
        return self.agents if self._answer.scheduled is None else self._answer.scheduled

    @property
    def agent_hours(self) -> float:
        """The hours on the phones, without overtime."""
        return hours(self.forecast, self.agents)

    @property
    def missed(self) -> Flags:
        """The rows that miss a target."""
        return self._answer.service.missed

    @property
    def feasible(self) -> bool:
        """Whether every row meets every target."""
        return not self.missed.any()

    @property
    def _out_of_reach(self) -> bool:
        return self._answer.out_of_reach

    @property
    def overall(self) -> Summary | None:
        """Each measure for all calls together. None if the queue never opens."""
        return self._answer.service.overall

    @property
    def bad_day(self) -> Summary | None:
        """With a forecast error: the same when the volume is at its 90th percentile."""
        bad = self._answer.service.bad_day
        return None if bad is None else bad.overall

    @property
    def performances(self) -> tuple[Performance, ...]:
        """The evaluation of each of `forecast.openings`."""
        return tuple(self._answer.service.performances)

    @property
    def assumptions(self) -> tuple[str, ...]:
        return tuple(self._answer.assumptions)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self._answer.warnings)

    def to_pandas(self, by: str = "interval") -> "pd.DataFrame":
        """A row for each "interval", with the columns of the CSV, or for each "day"."""
        if by not in ("interval", "day"):
            raise InputError(f'by is {by!r}. Choose "interval" or "day".')
        table = data.days(self._answer) if by == "day" else data.intervals(self._answer)
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(table)
        return frame

    def plot(self, axes: "Sequence[Axes] | None" = None) -> "Sequence[Axes]":
        """Demand and agents above, and the service level below."""
        from ..output.plots.workforce import plot_work_plan

        return plot_work_plan(self._answer, axes)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json, .xlsx, .html or .txt file: whole, and never over the input."""
        self.write_all([self], path)

    @staticmethod
    def write_all(plans: "Iterable[WorkPlan]", path: str | os.PathLike[str]) -> None:
        """Write the plans of several queues to one file."""
        given = list(plans) if isinstance(plans, Iterable) else []
        if not given or not all(isinstance(plan, WorkPlan) for plan in given):
            raise InputError("plans must list one WorkPlan or more, and nothing else.")
        sources = [file for plan in given for file in _files(plan.forecast.source)]
        save(path, lambda format: render(given, format), sources)

    def __repr__(self) -> str:
        return formats.printed(self._answer)

    def _repr_html_(self) -> str:
        return formats.notebook(self._answer)


def render(
    plans: Sequence[WorkPlan],
    format: str,
    by: str | None = None,
    bold: Emphasis = str,
    failures: Sequence[str] | None = None,
) -> str | bytes:
    """The plans in one of `io.writing.FORMATS`. A table has a line `by` "interval" or "day".

    `failures` says which other queues have no plan. With it, even one plan is named.
    """
    return formats.render([plan._answer for plan in plans], format, by, bold, failures)


def in_brief(plans: Sequence[WorkPlan], bold: Emphasis = str) -> str:
    """The totals alone."""
    return formats.in_brief([plan._answer for plan in plans], bold)


def said_of_plans(plans: Sequence[WorkPlan], kind: str) -> list[str]:
    """The "assumptions" or the "warnings" of several plans together."""
    answers = [plan._answer for plan in plans]
    return said_of([a.name for a in answers], [getattr(a, kind) for a in answers])


def _files(source: str) -> list[Path]:
    """What a source could be called, since its sheet or queue may follow after a comma."""
    parts = source.split(", ")
    return [Path(", ".join(parts[: count + 1])) for count in range(len(parts))]


def judged(study: Study, performances: Sequence[Performance], start: Start) -> Service:
    """An evaluation of each opening, with the rows whose figures miss the study's targets."""
    service = Service(study.forecast, performances, np.zeros(len(study.forecast), bool), start)
    return replace(service, missed=goals.missed(study, service))


def work_plan(
    study: Study,
    service: Service,
    *,
    scheduled: Counts | Floats | None = None,
    leaving: Counts | None = None,
    erlang_c: Service | None = None,
    baseline: Service | None = None,
    assumed: Sequence[str] | None = None,
    warnings: Sequence[str] = (),
    sheets: Sequence[Sheet] = (),
    lines: Sequence[str] = (),
    values: Mapping[str, Any] | None = None,
    out_of_reach: bool = False,
) -> WorkPlan:
    """Present a roster that was found or scored in any way.

    Args:
        study: What was asked.
        service: What the roster delivers: from `judged`, or a `Service` with misses of its own.
        scheduled: The agents in each row before shrinkage.
        leaving: Those who leave in each row, where that is known.
        erlang_c: What the rival that covers Erlang C's need delivers.
        baseline: What is delivered without the study's what-if.
        assumed: From `assumptions.of_study`, which is the default. The start is added.
        warnings: They follow the usual ones for a roster.
        sheets: Further tables, which every format but CSV shows.
        lines: Sentences for under the totals.
        values: Further members for the totals in JSON.
        out_of_reach: Whether the command should end with status 1.
    """
    assumed = assumptions.of_study(study) if assumed is None else assumed
    answer = Answer(
        study,
        service,
        "roster",
        scheduled,
        leaving,
        erlang_c_agents=None if erlang_c is None else erlang_c.agents,
        erlang_c=erlang_c,
        baseline=baseline,
        assumptions=[*assumed, *assumptions.of_result(study, service)],
        out_of_reach=out_of_reach,
        sheets=sheets,
        lines=lines,
        values=values or {},
    )
    return WorkPlan(replace(answer, warnings=[*of_roster(answer), *warnings]))
