"""What `evaluate` and `staff` give, whichever method they used."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from . import render
from .checks import Counts, Flags, Floats, frozen
from .extras import require_extra
from .queue import Queue
from .tally import Tally, measures, pooled, pooled_mean
from .targets import Target
from .threshold import Definition, Threshold

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from .customers import Customers

_Value = TypeVar("_Value")


@dataclass(frozen=True, eq=False, repr=False)
class Measures(Generic[_Value]):
    """W is the potential wait, A the patience and T the threshold `within`."""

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
        return render.listing({k: v for k, v in vars(self).items() if v is not None})


MEASURES = tuple(measure.name for measure in fields(Measures) if not measure.kw_only)


@dataclass(frozen=True, eq=False, repr=False)
class Figures(Measures[Floats]):
    """A further figure for each measure, such as its standard error."""

    overall: Measures[float]

    def __repr__(self) -> str:
        return f"An array for each measure, and overall:\n{self.overall!r}"


@dataclass(frozen=True, eq=False, repr=False)
class Summary(Measures[float]):
    """Each measure for all customers of several intervals together."""

    arrivals: float
    """The expected number of arrivals."""
    server_time: float
    """Servers times length, without overtime."""


@dataclass(frozen=True, eq=False, repr=False)
class Performance(Measures[Floats]):
    """Each measure as an array, for the customers who arrive in each interval."""

    overall: Summary
    """The same measures for the whole horizon."""
    queue: Queue
    servers: Counts
    within: float
    definition: Definition
    method: str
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
    replications: int | None = None
    seed: int | None = None
    customers: "Customers | None" = None
    """From the simulator, with `records=True`: what became of each customer."""
    bad_day: "Performance | None" = None
    """With `forecast_error`: the service when the volume is at its 90th percentile."""
    caveats: tuple[str, ...] = ()
    """What the method wants a reader to know. They are printed with the result."""

    @classmethod
    def _from_tally(
        cls,
        tally: Tally,
        queue: Queue,
        servers: Counts,
        threshold: Threshold,
        method: str,
        *,
        approximate: bool = False,
        weights: Floats | None = None,
        function_mean: Floats | None = None,
        **others: Any,
    ) -> "Performance":
        """`others` are the optional fields, such as `stderr`, `bad_day` and `caveats`."""
        weights = queue.arrivals if weights is None else weights
        values = measures(tally, threshold.definition)
        others |= {name: frozen(values[name]) for name in MEASURES}
        return cls(
            work_left=float(tally.work_left[-1]),
            function_mean=None if function_mean is None else frozen(function_mean),
            overall=_summary(tally, queue.arrivals, weights, function_mean, threshold.definition),
            queue=queue,
            servers=servers,
            within=threshold.within,
            definition=threshold.definition,
            method=method,
            approximate=approximate,
            overloaded=frozen(np.isinf(tally.queue_time)),
            _tally=tally,
            _threshold=threshold,
            _weights=weights,
            **others,
        )

    @property
    def arrivals(self) -> Floats:
        """The expected number of arrivals in each interval."""
        return self.queue.arrivals

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each interval, with every measure and any standard errors."""
        edges = self.queue.edges
        inputs = {"start": edges[:-1], "end": edges[1:], "arrivals": self.arrivals}
        names = MEASURES + ("function_mean",) * (self.function_mean is not None)
        columns = inputs | {"servers": self.servers} | {n: getattr(self, n) for n in names}
        if self.stderr is not None:
            columns |= {f"{name}_stderr": getattr(self.stderr, name) for name in names}
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(columns)
        return frame

    def plot(self, axes: "Sequence[Axes] | None" = None, *, unit: str = "") -> "Sequence[Axes]":
        """Demand and staffing above, and service below. `unit` names the unit of time."""
        from ..output.plots.service import plot_performance

        return plot_performance(self, axes, unit)

    def __repr__(self) -> str:
        return render.performance_table(self).text()

    def _repr_html_(self) -> str:
        return render.performance_table(self).html()


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The servers for each interval, and what they deliver."""

    servers: Counts
    performance: Performance
    """The plan's evaluation. Its `method` names the judge, which need not have made the plan."""
    targets: tuple[Target, ...]
    met: Flags
    """`met[target, interval]` says whether that target holds there."""
    method: str
    iterations: int
    converged: bool = True
    """False where an iterative method stopped before its servers settled."""
    oscillation: int = 0
    """Where the iterations went round in a cycle: how many plans the cycle has."""
    history: Counts | None = None
    """From `solsa` and `isa`: `history[i]` holds the servers after i iterations."""
    replications: int | None = None
    """In each iteration, where the method samples."""
    seed: int | None = None

    @property
    def feasible(self) -> bool:
        """Whether every target is met."""
        return bool(self.met.all())

    @property
    def missed(self) -> Counts:
        """The indices of the intervals that miss a target."""
        return np.flatnonzero(~self.met.all(axis=0))

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each interval, with every measure and whether all targets are `met`."""
        return self.performance.to_pandas().assign(met=np.asarray(self.met.all(axis=0)))

    def plot(self, axes: "Sequence[Axes] | None" = None, *, unit: str = "") -> "Sequence[Axes]":
        """Demand and staffing above, and service with its targets below."""
        from ..output.plots.service import plot_plan

        return plot_plan(self, axes, unit)

    def plot_iterations(self, axes: "Axes | None" = None, *, unit: str = "") -> "Axes":
        """The servers after each iteration, where the method keeps a `history`."""
        from ..output.plots.iterations import plot_iterations

        return plot_iterations(self, axes, unit)

    def __repr__(self) -> str:
        return render.plan_table(self).text()

    def _repr_html_(self) -> str:
        return render.plan_table(self).html()


def summarize(parts: Iterable[tuple[Performance, Any]]) -> Summary:
    """Pool chosen intervals (an index, a slice or a mask) of results with one threshold."""
    tables, has_function = [], True
    for result, chosen in parts:
        has_function &= result.function_mean is not None
        function = result._weights if result.function_mean is None else result.function_mean
        columns = (*result._tally, result.queue.arrival_rate, result._weights, function)
        tables.append(np.vstack([column[chosen] for column in columns]))
    *totals, rate, weights, function = np.hstack(tables)
    tally = Tally(*totals)
    return _summary(
        tally, rate * tally.length, weights, function if has_function else None, result.definition
    )


def _summary(
    tally: Tally, arrivals: Floats, weights: Floats, function: Floats | None, definition: Definition
) -> Summary:
    total = pooled(tally, weights)
    values = measures(total, definition)
    return Summary(
        **{name: values[name].item() for name in (*MEASURES, "work_left")},
        function_mean=None if function is None else pooled_mean(function, tally, weights),
        arrivals=float(arrivals.sum()),
        server_time=total.server_time.item(),
    )
