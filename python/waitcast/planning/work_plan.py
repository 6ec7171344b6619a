"""The agents for each row of a forecast, and their service: by row, by day and in all."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..model.assembly import summarize
from ..model.calendar import DAY, HOUR
from ..model.checks import Counts, Flags, Floats, frozen
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import FOR_FORECASTS, Note, sentences
from ..model.reportable import Reportable
from ..model.results import MEASURES, Comparison, Performance, Plan, Summary
from ..model.scenario import Start
from ..model.shift import Shift
from ..model.system import check_names
from .centre import Centre
from .openings import closes
from .study import Study
from .system_plans import compared, plan_of

if TYPE_CHECKING:
    import pandas as pd


class WorkedShifts(NamedTuple):
    """The shifts behind a plan. Arrays have a value for each time that a shift is worked."""

    shifts: tuple[Shift, ...]
    starts: Floats
    """Seconds on the forecast's wall clock."""
    people: Counts
    lengths: Floats
    """Elapsed seconds, which a change of the clocks alters."""
    costs: Floats
    """For one person."""
    totals: dict[str, Any]
    """Such as the cost and the solver's gap, by their names in JSON."""


@dataclass(frozen=True, eq=False, repr=False)
class WorkPlan(Reportable):
    """The agents for each row of a forecast, and the service that they give.

    Arrays have a value for each row, and durations are seconds. Each measure of a `Performance`,
    such as `service_level`, is such an array too, with NaN in closed rows.

    Where queues share their agents, these are for all together. `plan["vip"]` is then the
    `WorkPlan` of one queue, and `plan.groups["general"]` that of one group.

    Attributes:
        study: The settings of the run.
        forecast: The rows that were planned for, with any what-if applied.
        plans: The servers and their evaluation, for each of `forecast.openings`.
        start: How the queue started.
        scheduled: The agents before shrinkage and absence.
        leaving: Those who leave in each row, where more is known of that than the head counts show.
        erlang_c: What Erlang C's plan would really deliver.
        erlang_c_agents: That plan, which is known even where it was not evaluated.
        if_patient: The plan for the same calls if nobody hung up.
        baseline: The same without the what-if.
        shifts: The shifts that the agents work, if they were planned.
        notes: The assumptions, findings and warnings, with their codes and values.
        out_of_reach: Whether the limits rule out a target.
    """

    study: Study
    forecast: Forecast
    plans: Sequence[Plan]
    start: Start
    scheduled: Counts | Floats
    leaving: Counts | None = None
    erlang_c: "WorkPlan | None" = None
    erlang_c_agents: Counts | None = None
    if_patient: "WorkPlan | None" = None
    baseline: "WorkPlan | None" = None
    shifts: WorkedShifts | None = None
    notes: Sequence[Note] = ()
    out_of_reach: bool = False
    _plan_by_erlang_c: "Callable[[], WorkPlan] | None" = None
    _by_group: Mapping[str, Any] = field(default_factory=dict)
    """`scheduled` and `leaving` by group and row, as a system's job gives them."""

    def __post_init__(self) -> None:
        by_group = {n: v for n in ("scheduled", "leaving") if np.ndim(v := getattr(self, n)) == 2}
        self.__dict__.update({name: values.sum(axis=0) for name, values in by_group.items()})
        self.__dict__["_by_group"] = {**self._by_group, **by_group}

    @cached_property
    def agents(self) -> Counts:
        """The agents on the phones."""
        each = (plan.servers for plan in self.plans)
        servers = [sum(n.values()) if isinstance(n, Mapping) else n for n in each]
        agents: Counts = by_row(self.forecast, servers, 0)
        return agents

    @cached_property
    def queues(self) -> dict[str, "WorkPlan"]:
        """Of queues that share agents. A queue's agents and hours are those of its groups."""
        if not isinstance(centre := self.forecast, Centre):
            return {}
        return {
            name: self._part(
                centre.study_of(name, self.study),
                forecast,
                [plan_of(name, plan, plan.performance[name], False) for plan in self.plans],
                [name in group.queues for group in centre.groups.values()],
            )
            for name, forecast in centre.queues.items()
        }

    @cached_property
    def groups(self) -> dict[str, "WorkPlan"]:
        """Likewise. A group's calls and service are those of all the queues that it serves."""
        if not isinstance(centre := self.forecast, Centre):
            return {}
        return {
            name: self._part(
                self.study,
                centre.replace(name=name, calls=sum(centre.queues[q].calls for q in group.queues)),
                [plan_of(name, plan, plan.performance.groups[name], True) for plan in self.plans],
                [name == other for other in centre.groups],
            )
            for name, group in centre.groups.items()
        }

    def __getitem__(self, queue: str) -> "WorkPlan":
        if not self.queues:
            raise TypeError("Only the plan for queues that share agents has queues to choose from.")
        check_names("The plan's key", [queue], self.queues, "queue")
        return self.queues[queue]

    __iter__ = None  # Or Python would try the keys 0, 1, 2.

    @property
    def cost(self) -> float:
        """The hours worked, each at its group's cost. A lone queue's hour costs 1."""
        if not isinstance(centre := self.forecast, Centre):
            return self.hours().worked
        return sum(centre.groups[n].cost * g.hours().worked for n, g in self.groups.items())

    @cached_property
    def comparison(self) -> Comparison | None:
        """From staffing several queues: the other ways to organize them, in the unit of `cost`."""
        if not isinstance(self.forecast, Centre):
            return None
        return compared(self.plans, self.forecast.groups, self.cost)

    @cached_property
    def backlog(self) -> Floats | None:
        """Where work carries over: the mean number waiting in each row, with NaN if closed."""
        if self.queues:
            kept = [q.measure("mean_queue") for q in self.queues.values() if q.study.carry_over]
            return np.sum(kept, axis=0) if kept else None
        return self.measure("mean_queue") if self.forecast.carry_over else None

    @cached_property
    def missed(self) -> Flags:
        """The rows that miss a target."""
        flags: Flags = by_row(self.forecast, [~plan.met.all(axis=0) for plan in self.plans], False)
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
        return tuple(plan.performance for plan in self.plans)

    @property
    def method(self) -> str:
        """The method that gave the figures. Each of `plans` names the one that found its agents."""
        return ", ".join(dict.fromkeys(each.method for each in self.performances))

    @property
    def approximate(self) -> bool:
        """Whether that method only approximates the model."""
        return any(each.approximate for each in self.performances)

    @cached_property
    def sampled(self) -> bool:
        """Whether the figures have standard errors."""
        return any(each.stderr is not None for each in self.performances)

    @property
    def converged(self) -> bool:
        """False where an iterative method stopped before its agents settled."""
        return all(plan.converged for plan in self.plans)

    @cached_property
    def overloaded(self) -> Flags:
        """The rows for which a steady-state method found no steady state."""
        flags: Flags = by_row(self.forecast, [each.overloaded for each in self.performances], False)
        return flags

    def measure(self, name: str) -> Floats:
        """An array of `Performance`, by its name, with NaN in closed rows."""
        if name not in self._measures:
            by_opening = [getattr(each, name) for each in self.performances]
            self._measures[name] = frozen(by_row(self.forecast, by_opening, np.nan))
        return self._measures[name]

    def stderr(self, name: str) -> Floats:
        """The standard error of a sampled measure, with NaN in closed rows."""
        errors = [getattr(each.stderr, name) for each in self.performances]
        values: Floats = by_row(self.forecast, errors, np.nan)
        return values

    @cached_property
    def days(self) -> list[slice]:
        """The rows of each date."""
        starts = np.unique(self.forecast.times // DAY, return_index=True)[1].tolist()
        return [
            slice(*ends) for ends in zip(starts, [*starts[1:], len(self.forecast)], strict=True)
        ]

    def summary(self, rows: slice) -> Summary | None:
        """Each measure for these rows together, or None if all of them are closed."""
        key = rows.indices(len(self.forecast))
        if key not in self._summaries:
            parts = self._parts(rows)
            self._summaries[key] = summarize(parts) if parts else None
        return self._summaries[key]

    def summary_stderr(self, name: str, rows: slice) -> float:
        """The standard error of a sampled measure for these rows together.

        Openings are independent. Within a part of one, errors are added as if they all fell the
        same way, which can only overstate them.
        """
        variance = total = 0.0
        for result, intervals in self._parts(rows):
            assert result.stderr is not None
            weights = _weights(result, name)[intervals]
            counted = weights > 0
            if weights.size < result.arrivals.size:
                errors = getattr(result.stderr, name)[intervals]
                variance += (weights[counted] @ errors[counted]) ** 2
            elif counted.any():
                variance += (weights.sum() * getattr(result.stderr.overall, name)) ** 2
            total += weights.sum()
        return float(variance**0.5 / total) if total else 0.0

    @cached_property
    def overall(self) -> Summary | None:
        """Each measure for all calls together. None if the queue never opens."""
        return self.summary(self._everything)

    def hours(self, rows: slice | None = None) -> "Hours":
        """The hours worked in these rows, or in all."""
        rows = rows or self._everything
        summary = self.summary(rows)
        on_phones = float(self.agents[rows].sum()) * self.forecast.interval / HOUR
        if summary is None:
            return Hours(on_phones, 0.0, 0.0)
        # A steady-state method has no figure for an overloaded last row. The plan warns of that.
        is_counted = closes(self.study, self.forecast) and math.isfinite(summary.work_left)
        after_closing = summary.work_left if is_counted else 0.0
        return Hours(on_phones, (summary.overtime + after_closing) / HOUR, after_closing / HOUR)

    @property
    def agent_hours(self) -> float:
        """The hours on the phones, without overtime."""
        return self.hours().on_phones

    @cached_property
    def on_bad_day(self) -> "WorkPlan | None":
        """With a forecast error: the same agents when the volume is at its 90th percentile."""
        if not any(each.bad_day for each in self.performances):
            return None
        plans = [replace(p, performance=p.performance.bad_day or p.performance) for p in self.plans]
        return WorkPlan(
            self.study, self.forecast, plans, self.start, self.scheduled, _by_group=self._by_group
        )

    @property
    def bad_day(self) -> Summary | None:
        """The `overall` of `on_bad_day`."""
        return self.on_bad_day.overall if self.on_bad_day else None

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the answer rests on, as sentences."""
        return sentences(self.notes, "assumption", spelling=FOR_FORECASTS)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each gives a symptom, its likely cause and the setting to change."""
        return sentences(self.notes, "warning", spelling=FOR_FORECASTS)

    def beside_erlang_c(self) -> "WorkPlan":
        """This with `erlang_c`, which scoring a roster leaves out until it is asked for."""
        if self._plan_by_erlang_c is None:
            return self
        try:
            rival = self._plan_by_erlang_c()
        except InputError:  # A roster can be scored where no plan exists.
            return self
        return replace(self, erlang_c=rival, erlang_c_agents=rival.agents, _plan_by_erlang_c=None)

    def to_pandas(self, by: str | None = "interval") -> "pd.DataFrame":
        """A row for each "interval", as in the CSV file, or for each "day", "week" or "month"."""
        return super().to_pandas(by)

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write a .csv, .json, .xlsx, .html or .txt file: whole, and never over the input."""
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
            given = [plan.beside_erlang_c() for plan in given]
        result: object = given if len(given) > 1 else given[0]
        if isinstance(plans, Mapping):
            result = dict(zip(plans, given, strict=True))
        WorkPlan._output().write(result, path)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Floats:
            if name not in MEASURES:
                raise AttributeError(f"A WorkPlan has no attribute {name!r}.")
            return self.measure(name)

    def _parts(self, rows: slice) -> list[tuple[Performance, slice]]:
        """Each opening that has some of these rows, and which of its intervals they are."""
        start, stop = self._open_before[list(rows.indices(len(self.forecast))[:2])].tolist()
        parts = []
        for index in range(np.searchsorted(self._ends, start, side="right"), len(self.plans)):
            offset = int(self._ends[index - 1]) if index else 0
            if max(offset, start) >= stop:
                break
            parts.append((self.performances[index], slice(max(start - offset, 0), stop - offset)))
        return parts

    def _part(
        self, study: Study, forecast: Forecast, plans: Sequence[Plan], groups: Sequence[bool]
    ) -> "WorkPlan":
        """The plan of a queue or a group. `groups` says whose agents it has."""
        counts = {name: rows[list(groups)].sum(axis=0) for name, rows in self._by_group.items()}
        scheduled = counts.get("scheduled", self.scheduled)
        return WorkPlan(study, forecast, plans, self.start, scheduled, counts.get("leaving"))

    @property
    def _everything(self) -> slice:
        return slice(0, len(self.forecast))

    @cached_property
    def _measures(self) -> dict[str, Floats]:
        return {}

    @cached_property
    def _summaries(self) -> dict[tuple[int, ...], Summary | None]:
        return {}

    @cached_property
    def _ends(self) -> Counts:
        """For each opening: the open rows up to its end."""
        return np.cumsum([plan.met.shape[1] for plan in self.plans], dtype=np.int64)

    @cached_property
    def _open_before(self) -> Counts:
        return np.append(0, self.forecast.open.cumsum())


class Hours(NamedTuple):
    on_phones: float
    overtime: float
    """Expected, with the work after closing."""
    after_closing: float

    @property
    def worked(self) -> float:
        """What every total, cost and comparison counts."""
        return self.on_phones + self.overtime


def by_row(forecast: Forecast, by_opening: Sequence[Any], closed: float) -> Any:
    """An array for each opening as one array for all rows."""
    values = np.full(len(forecast), closed)
    if by_opening:
        values[forecast.open] = np.concatenate(by_opening)
    return values


def _weights(result: Performance, name: str) -> Floats:
    """How much each interval counts in a pooled measure."""
    lengths = result.queue.lengths
    by_time: dict[str, Floats] = {"occupancy": lengths * result.servers, "mean_queue": lengths}
    return by_time.get(name, result.arrivals)
