"""What `evaluate` and `staff` give, whichever method they used."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

import numpy as np

from .caveats import Caveated, takes_caveats
from .checks import Counts, Flags, Floats
from .notes import Note
from .queue import Queue
from .reportable import Reportable
from .system import check_names
from .tally import Tally
from .targets import Target
from .threshold import Definition, Threshold

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .customers import Customers

_Value = TypeVar("_Value")

NOTABLE_OVERTIME = 0.02
"""Of the server time. More than this is warned of, and may call for a smooth plan."""
REDIAL_FIELDS = ("first_calls", "redials", "first_call_service_level", "redial_service_level")


@dataclass(frozen=True, eq=False, repr=False)
class Measures(Generic[_Value]):
    """The measures of service.

    W is the potential wait, A the patience and T the threshold `within`.
    """

    service_level: _Value
    """The share answered within T, as the result's `definition` counts it."""
    delay_probability: _Value
    """P(W > 0)."""
    tail_probability: _Value
    """P(W > T)."""
    abandon_probability: _Value
    """The share that hangs up before being answered."""
    block_probability: _Value
    """The share turned away by the queue's `capacity`."""
    mean_wait: _Value
    """The mean of min(W, A): the time really spent waiting."""
    mean_potential_wait: _Value
    """The mean of W."""
    asa: _Value
    """The average speed of answer: the mean wait of those answered."""
    occupancy: _Value
    """The busy share of the time of the servers on duty."""
    mean_queue: _Value
    """The time-average number waiting, the pre-empted included."""
    interrupted_abandonments: _Value
    """The expected number of pre-empted customers who leave."""
    overtime: _Value
    """The expected time worked by servers whose shift has ended."""
    function_mean: _Value | None = field(default=None, kw_only=True)
    """The mean of `function` over those admitted, where `evaluate` was given one."""
    work_left: float = field(default=0.0, kw_only=True)
    """The expected server time that the last crew works after the last edge; 0 if periodic."""

    def __repr__(self) -> str:
        values = {name: value for name, value in vars(self).items() if value is not None}
        width = max(map(len, values))
        return "\n".join(f"{name:<{width}}  {value:.6g}" for name, value in values.items())


MEASURES = tuple(measure.name for measure in fields(Measures) if not measure.kw_only)


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Measures[Floats]):
    """A further figure for each measure, such as its standard error."""

    overall: Measures[float]
    """The same for the whole horizon."""

    def __repr__(self) -> str:
        return f"An array for each measure, and overall:\n{self.overall!r}"


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Measures[float]):
    """Each measure for all customers of several intervals together."""

    arrivals: float
    """The expected number of arrivals."""
    server_time: float
    """Servers times length, without overtime."""


class RedialTallies(NamedTuple):
    """By interval: the expected number of redials, and the tallies of first calls and redials."""

    count: Floats  # type: ignore[assignment]
    first: Tally
    again: Tally


@takes_caveats
@dataclass(frozen=True, eq=False, repr=False)
class Performance(Caveated, Reportable, Measures[Floats]):
    """Each measure as an array, for the customers who arrive in each interval.

    For a `System` these are for all customers and servers together. `result["vip"]` is the
    `Performance` of one queue, and `result.groups["general"]` that of one group.
    """

    overall: Summary
    """The same measures for the whole horizon."""
    queue: Queue
    """The model, with any redials among its arrivals. For a system, all its queues pooled."""
    servers: Counts
    within: float
    """For a system, the longest of its queues' thresholds."""
    definition: Definition
    """How the service level counts those who hang up."""
    method: str
    """The one that ran, also where "auto" was asked for."""
    approximate: bool
    """Whether the method only approximates the model."""
    overloaded: Flags
    """The intervals for which a steady-state method found no steady state."""
    _tally: Tally
    _threshold: Threshold
    _weights: Floats
    """How many customers each interval stands for, when several are pooled."""
    stderr: Figures | None = None
    """The standard error of each figure, where the method samples."""
    spread: Figures | None = None
    """From the simulator: the standard deviation of each figure from one day to another."""
    error_estimate: float | None = None
    """Where a grid or an average limits accuracy: the largest error, as a share or relative."""
    replications: int | None = None
    seed: int | None = None
    """Where the method samples: with `replications`, it repeats the run."""
    customers: "Customers | None" = None
    """From the simulator, with `records=True`: what became of each customer."""
    bad_day: "Performance | None" = None
    """With `forecast_error`: the service when the volume is at its 90th percentile."""
    notes: tuple[Note, ...] = ()
    """What the method wants a reader to know. They are printed with the result."""
    first_calls: Floats | None = None
    """Where customers redial: the expected number of first calls in each interval."""
    redials: Floats | None = None
    """Likewise for redials. The measures count both kinds together."""
    first_call_service_level: Floats | None = None
    """That of the first calls alone."""
    redial_service_level: Floats | None = None
    """That of the redials alone."""
    _redial_tallies: RedialTallies | None = None
    _unit_cost: float = 1.0
    """Of a group: what one server costs for one unit of time."""
    queues: Mapping[str, "Performance"] = field(default_factory=dict)
    """Of a system. A queue's servers, occupancy and overtime are of the groups that serve it."""
    groups: Mapping[str, "Performance"] = field(default_factory=dict)
    """Of a system. A group's measures of waiting are of the queues that it serves."""

    def __getitem__(self, queue: str) -> "Performance":
        """The service of one queue of a system."""
        if not self.queues:
            raise TypeError("Only the result for a System has queues to choose from.")
        check_names("The result's key", [queue], self.queues, "queue")
        return replace(self.queues[queue], bad_day=self.bad_day and self.bad_day[queue])

    __iter__ = None  # Or Python would try the keys 0, 1, 2.

    def __setstate__(self, state: dict[str, Any]) -> None:
        # The first release had no systems.
        super().__setstate__({"queues": {}, "groups": {}} | state)

    @property
    def arrivals(self) -> Floats:
        """The expected number of arrivals in each interval."""
        return self.queue.arrivals


@dataclass(frozen=True)
class Comparison:
    """A system's plan beside the alternatives. Costs are estimates, counted as `Plan.cost` is."""

    apart: float
    """With servers of its own for each queue, at the cost of its cheapest group. It is from exact
    plans with exponential times, which need no margin for sampling error."""
    pooled: float
    """With one group that has every skill, at the cost of the dearest group."""
    gain: Mapping[str, float]
    """By group: the rise in the overall service level from one more server in every interval."""
    gain_stderr: Mapping[str, float] | None
    """Where the method samples."""
    best_group: str
    """The group with the largest gain for its cost, whatever its limits."""


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Reportable):
    """The servers for each interval, and what they deliver."""

    servers: Counts | Any
    """By interval. For a `System`, a dictionary with such an array for each group."""
    performance: Performance
    """The plan's evaluation. Its `method` names the judge, which need not have made the plan."""
    targets: tuple[Target, ...]
    met: Flags
    """`met[target, interval]` says whether that target holds there."""
    method: str
    """The one that made the plan."""
    iterations: int
    """How many rounds the search took."""
    converged: bool = True
    """False where an iterative method stopped before its servers settled."""
    oscillation: int = 0
    """Where the iterations went round in a cycle: how many plans the cycle has."""
    history: Counts | None = None
    """From `solsa` and `isa`: `history[i]` holds the servers after i iterations."""
    replications: int | None = None
    """In each iteration, where the method samples."""
    seed: int | None = None
    """With `replications`, it repeats a sampled plan."""
    smooth: bool = False
    """Whether staffing was made to rise and fall only as the load does."""
    comparison: Comparison | None = None
    """For a `System`, unless `time_limit` left no time for it."""

    def __post_init__(self) -> None:
        if groups := self.performance.groups:
            self.__dict__["servers"] = {name: group.servers for name, group in groups.items()}

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name in ("performance", "met"):
                if evaluated := vars(self).get("_evaluated"):
                    vars(self).update(vars(evaluated()))
                    vars(self).pop("_evaluated", None)
                    vars(self).pop("_overrun", None)
                if name in vars(self):
                    return vars(self)[name]
            return object.__getattribute__(self, name)

    def __dir__(self) -> set[str]:
        return {*super().__dir__(), "performance", "met"}

    def __getstate__(self) -> dict[str, Any]:
        return {"performance": self.performance} | vars(self)

    @property
    def overall(self) -> Summary:
        """What the plan delivers over the whole horizon."""
        return self.performance.overall

    @property
    def notes(self) -> tuple[Note, ...]:
        """What the method wants a reader to know."""
        return self.performance.notes

    @property
    def cost(self) -> float:
        """Server time, overtime and work left after the last edge, each at its group's cost."""
        return cost_of(self.performance)

    @property
    def misses(self) -> Flags:
        """Whether each interval misses a target."""
        return np.asarray(~self.met.all(axis=0))

    @property
    def feasible(self) -> bool:
        """Whether every target is met."""
        return bool(self.met.all())

    @property
    def missed(self) -> Counts:
        """The indices of the intervals that miss a target."""
        return np.flatnonzero(self.misses)

    def plot_iterations(self, axes: "Axes | None" = None, *, unit: str = "") -> Any:
        """The servers after each iteration, where the method keeps a `history`."""
        return self._output().plot(self, axes, unit=unit, by="iteration")


# What the library reads of a result, and users need not.


def tally_of(result: Performance) -> Tally:
    return result._tally


def weights_of(result: Performance) -> Floats:
    return result._weights


def redial_tallies_of(result: Performance) -> RedialTallies | None:
    return result._redial_tallies


def counted_by(result: Performance) -> Threshold:
    return result._threshold


def cost_of(result: Performance) -> float:
    """Server time, overtime and work left after the last edge, each at its group's cost."""
    if result.groups:
        return sum(map(cost_of, result.groups.values()))
    total = result.overall
    return result._unit_cost * (total.server_time + total.overtime + total.work_left)


def with_notes(plan: Plan, *notes: Note) -> Plan:
    """A copy that also has these notes."""
    return replace(plan, performance=replace(plan.performance, notes=(*plan.notes, *notes)))


class Overrun(NamedTuple):
    """What goes on after shifts have ended."""

    overtime: float
    work_left: float
    clearing_time: float


def overrun_of(plan: Plan) -> Overrun:
    """It evaluates a deferred plan only if the planner did not work this out."""
    known: Overrun | None = vars(plan).get("_overrun")
    if known is not None:
        return known
    overall, clearing_time = plan.overall, tally_of(plan.performance).clearing_time[-1]
    return Overrun(overall.overtime, overall.work_left, float(clearing_time))


def deferred_plan(evaluated: Callable[[], Plan], overrun: Overrun | None, **known: Any) -> Plan:
    """A plan with these fields, which calls `evaluated` when another is first read."""
    plan = Plan.__new__(Plan)
    vars(plan).update(known, _evaluated=evaluated, _overrun=overrun)
    return plan


def is_deferred(plan: Plan) -> bool:
    return "_evaluated" in vars(plan)
