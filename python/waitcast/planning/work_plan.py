"""The agents for each row of a forecast, and their service: by row and for any rows together."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..methods.progress import Progress
from ..model.assembly import summarize
from ..model.calendar import HOUR
from ..model.checks import Counts, Flags, Floats, frozen
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import FOR_FORECASTS, Note, Noted, sentences
from ..model.reportable import Reportable
from ..model.results import MEASURES, Comparison, Performance, Summary, tally_of
from ..model.system import check_names
from .centre import Centre
from .openings import by_row, closes
from .study import Study
from .workings import Hours, WorkedShifts, Workings

if TYPE_CHECKING:
    import pandas as pd

EVERY_ROW = slice(None)


@dataclass(frozen=True, eq=False, repr=False)
class WorkPlan(Noted, Reportable):
    """The agents for each row of a forecast, and the service that they give.

    Arrays have a value for each row, and durations are seconds. Each measure of a `Performance`,
    such as `service_level`, is such an array too, with NaN in closed rows.

    Where queues share their agents, these are for all together. `plan["vip"]` is then the
    `WorkPlan` of one queue, and `plan.groups["general"]` that of one group.

    Attributes:
        forecast: The rows that were planned for, with any what-if applied.
        erlang_c: From staffing: what Erlang C's plan would really deliver. None for queues that
            share agents, for chat, and for work that carries over.
        baseline: The same without the what-if, if there is one.
        notes: The assumptions and warnings, with their codes and values.
    """

    forecast: Forecast
    _workings: Workings
    erlang_c: "WorkPlan | None" = None
    baseline: "WorkPlan | None" = None
    notes: Sequence[Note] = ()

    @cached_property
    def agents(self) -> Counts:
        """The agents on the phones."""
        each = (plan.servers for plan in self._workings.plans)
        servers = [sum(n.values()) if isinstance(n, Mapping) else n for n in each]
        agents: Counts = by_row(self.forecast, servers, 0)
        return agents

    @cached_property
    def scheduled(self) -> Counts | Floats:
        """The agents before shrinkage and absence."""
        scheduled: Counts | Floats = np.atleast_2d(self._workings.scheduled).sum(axis=0)
        return scheduled

    @property
    def leaving(self) -> Counts | None:
        """Those who leave in each row, where more is known of that than the head counts show."""
        leaving = self._workings.leaving
        return None if leaving is None else np.atleast_2d(leaving).sum(axis=0)

    @property
    def agent_hours(self) -> float:
        """The hours on the phones, without overtime."""
        return hours_of(self).on_phones

    @property
    def cost(self) -> float:
        """The hours worked, with overtime, each at its group's cost. A lone queue's costs 1."""
        if not isinstance(centre := self.forecast, Centre):
            return hours_of(self).worked
        return sum(centre.groups[n].cost * hours_of(g).worked for n, g in self.groups.items())

    @cached_property
    def missed(self) -> Flags:
        """The rows that miss a target."""
        flags: Flags = by_row(self.forecast, [plan.misses for plan in self._workings.plans], False)
        return flags

    @property
    def misses(self) -> Flags:
        """The same, under the name that it has in a `Plan`."""
        return self.missed

    @property
    def feasible(self) -> bool:
        """Whether every row meets every target."""
        return not self.missed.any()

    @cached_property
    def performances(self) -> tuple[Performance, ...]:
        """The evaluation of each of `forecast.openings`."""
        return tuple(plan.performance for plan in self._workings.plans)

    @cached_property
    def overall(self) -> Summary | None:
        """Each measure for all calls together. None if the queue never opens."""
        return summary_of(self, EVERY_ROW)

    @property
    def bad_day(self) -> Summary | None:
        """With a forecast error: the same when the volume is at its 90th percentile."""
        return self._on_bad_day.overall if self._on_bad_day else None

    @cached_property
    def backlog(self) -> Floats | None:
        """Where work carries over: the mean number waiting in each row, with NaN if closed."""
        if not self.queues:
            return measure_of(self, "mean_queue") if self.forecast.carry_over else None
        kept = [measure_of(q, "mean_queue") for q in self.queues.values() if study_of(q).carry_over]
        return np.sum(kept, axis=0) if kept else None

    @property
    def method(self) -> str:
        """The method that gave the figures, which need not be the one that found the agents."""
        return ", ".join(dict.fromkeys(each.method for each in self.performances))

    @property
    def approximate(self) -> bool:
        """Whether that method only approximates the model."""
        return any(each.approximate for each in self.performances)

    @property
    def converged(self) -> bool:
        """False where an iterative method stopped before its agents settled."""
        return all(plan.converged for plan in self._workings.plans)

    @cached_property
    def queues(self) -> dict[str, "WorkPlan"]:
        """Of queues that share agents. A queue's agents and hours are those of its groups."""
        if not isinstance(centre := self.forecast, Centre):
            return {}
        plans = {}
        for name, forecast in centre.queues.items():
            study = centre.study_of(name, study_of(self))
            plans[name] = WorkPlan(forecast, self._workings.of_queue(name, study, centre.groups))
        return plans

    @cached_property
    def groups(self) -> dict[str, "WorkPlan"]:
        """Likewise. A group's calls and service are those of all the queues that it serves."""
        if not isinstance(centre := self.forecast, Centre):
            return {}
        plans = {}
        for name, group in centre.groups.items():
            calls = sum(centre.queues[queue].calls for queue in group.queues)
            forecast = centre.replace(name=name, calls=calls)
            plans[name] = WorkPlan(forecast, self._workings.of_group(name, centre.groups))
        return plans

    @cached_property
    def comparison(self) -> Comparison | None:
        """From staffing several queues: the other ways to organize them, in the unit of `cost`."""
        if not isinstance(self.forecast, Centre):
            return None
        return self._workings.comparison(self.forecast.groups, self.cost)

    @property
    def findings(self) -> tuple[str, ...]:
        """The conclusions that are printed under the totals."""
        return sentences(self._output().report_of(self).findings(), spelling=FOR_FORECASTS)

    def __getitem__(self, queue: str) -> "WorkPlan":
        if not self.queues:
            raise TypeError("Only the plan for queues that share agents has queues to choose from.")
        check_names("The plan's key", [queue], self.queues, "queue")
        return self.queues[queue]

    __iter__ = None  # Or Python would try the keys 0, 1, 2.

    def to_pandas(self, by: str | None = "interval") -> "pd.DataFrame":
        """A row for each "interval", as in the CSV file, or for each "day", "week" or "month"."""
        return super().to_pandas(by)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json, .xlsx, .html or .txt file: whole, and never over the input.

        A page shows a scored roster beside Erlang C's plan, so for .html that is made first.
        """
        self.write_all([self], path)

    @staticmethod
    def write_all(
        plans: "Iterable[WorkPlan] | Mapping[str, WorkPlan]", path: str | os.PathLike[str]
    ) -> None:
        """Write to one file the plans of several queues, or a dictionary of named scenarios."""
        listed = plans.values() if isinstance(plans, Mapping) else plans
        given = list(listed) if isinstance(listed, Iterable) else []
        if not given or not all(isinstance(plan, WorkPlan) for plan in given):
            raise InputError.of("not-plans", "plans must list one WorkPlan or more, and no other.")
        if str(path).lower().endswith((".html", ".htm")):
            given = [beside_erlang_c(plan) for plan in given]
        result: object = given if len(given) > 1 else given[0]
        if isinstance(plans, Mapping):
            result = dict(zip(plans, given, strict=True))
        WorkPlan._output().write(result, path)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Floats:
            if name not in MEASURES:
                raise AttributeError(f"A WorkPlan has no attribute {name!r}.")
            return measure_of(self, name)

    @cached_property
    def _on_bad_day(self) -> "WorkPlan | None":
        if not any(each.bad_day for each in self.performances):
            return None
        plans = [
            replace(plan, performance=plan.performance.bad_day or plan.performance)
            for plan in self._workings.plans
        ]
        return WorkPlan(self.forecast, self._workings._replace(plans=plans))

    @cached_property
    def _after_closing(self) -> Floats:
        """By row: the seconds of work that are left when the service closes after it."""
        if not closes(study_of(self), self.forecast):
            return np.zeros(len(self.forecast))
        left = by_row(self.forecast, [tally_of(each).work_left for each in self.performances], 0.0)
        # A steady-state method has no figure for an overloaded last row. The plan warns of that.
        return np.where(np.isfinite(left), left, 0.0)

    @cached_property
    def _ends(self) -> Counts:
        """For each opening: the number of open rows up to its end."""
        return np.cumsum([each.queue.intervals for each in self.performances], dtype=np.int64)

    @cached_property
    def _summaries(self) -> dict[tuple[int, int], Summary]:
        """By their rows' ends. A page asks for each day's in its table and in two charts."""
        return {}


# What the library reads of a plan, and users need not.


def workings(plan: WorkPlan) -> Workings:
    return plan._workings


def study_of(plan: WorkPlan) -> Study:
    return plan._workings.study


def shifts_of(plan: WorkPlan) -> WorkedShifts | None:
    return plan._workings.shifts


def amended(plan: WorkPlan, **changes: Any) -> WorkPlan:
    """A copy with some of its workings changed."""
    return replace(plan, _workings=plan._workings._replace(**changes))


def on_bad_day(plan: WorkPlan) -> WorkPlan | None:
    """With a forecast error: the same agents when the volume is at its 90th percentile."""
    return plan._on_bad_day


def beside_erlang_c(plan: WorkPlan, progress: Progress = None) -> WorkPlan:
    """The plan with its `erlang_c`, which a scored roster needs only for a page."""
    make_rival = plan._workings.plan_by_erlang_c
    if make_rival is None or plan.erlang_c is not None:
        return plan
    try:
        return replace(plan, erlang_c=make_rival(progress))
    except InputError:  # A roster can be scored where no plan exists.
        return plan


def is_sampled(plan: WorkPlan) -> bool:
    """Whether the figures have standard errors."""
    return any(each.stderr is not None for each in plan.performances)


def measure_of(plan: WorkPlan, name: str) -> Floats:
    """An array of `Performance`, by its name, with NaN in closed rows."""
    kept: dict[str, Floats] = vars(plan).setdefault("_measures", {})
    if name not in kept:
        by_opening = [getattr(each, name) for each in plan.performances]
        kept[name] = frozen(by_row(plan.forecast, by_opening, np.nan))
    return kept[name]


def overloaded_rows(plan: WorkPlan) -> Flags:
    """Those for which a steady-state method found no steady state."""
    return np.equal(measure_of(plan, "overloaded"), 1)


def hours_of(plan: WorkPlan, rows: slice = EVERY_ROW) -> Hours:
    """The hours worked in these rows."""
    forecast = plan.forecast
    on_phones = float(plan.agents[rows].sum()) * forecast.interval
    overtime = float(measure_of(plan, "overtime")[rows][forecast.open[rows]].sum())
    after_closing = float(plan._after_closing[rows].sum())
    return Hours(on_phones / HOUR, (overtime + after_closing) / HOUR, after_closing / HOUR)


def summary_of(plan: WorkPlan, rows: slice) -> Summary | None:
    """Each measure for these rows together, or None if all of them are closed."""
    parts = opening_parts(plan, rows)
    if len(parts) == 1 and parts[0][1] == slice(0, parts[0][0].queue.intervals):
        return parts[0][0].overall
    ends = rows.start, rows.stop
    if parts and ends not in plan._summaries:
        plan._summaries[ends] = summarize(parts)
    return plan._summaries.get(ends)


def opening_parts(plan: WorkPlan, rows: slice) -> list[tuple[Performance, slice]]:
    """Each opening that has some of these rows, and which of its intervals they are."""
    is_open, ends = plan.forecast.open, plan._ends
    start = int(np.count_nonzero(is_open[: rows.start or 0]))
    stop = start + int(np.count_nonzero(is_open[rows]))
    parts = []
    index = int(ends.searchsorted(start, side="right"))
    while start < stop:
        result, end = plan.performances[index], int(ends[index])
        offset = end - result.queue.intervals
        parts.append((result, slice(start - offset, min(stop, end) - offset)))
        start, index = end, index + 1
    return parts
