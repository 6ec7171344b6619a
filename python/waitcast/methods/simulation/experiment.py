"""A scenario made ready for the simulator, and the limits on its size."""

import math
from dataclasses import dataclass

import numpy as np

from ... import _core
from ...model import sampled
from ...model.checks import Counts, Floats
from ...model.customers import Customers
from ...model.distributions import core_law
from ...model.errors import InputError
from ...model.results import Performance
from ...model.sampled import Sampling
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.wait_function import WaitFunction
from .. import Progress, core, volumes

# A step is a customer, an interval or a change of server.
_MOST_STEPS_A_DAY = 2e8
_MOST_STEPS = 1e11
_FEWEST_REPLICATIONS = 20

# An interval that expects fewer arrivals in all replications may well see none.
_ENOUGH_ARRIVALS = 20
_BUSIEST_DAY = 0.999  # the quantile of the volume that a warm-up allows for


@dataclass(frozen=True)
class Budget:
    """Decides the replications where the user does not: so many steps in all, within bounds."""

    steps: float
    most_replications: int

    def sampling(
        self, steps: float, replications: int | None, seed: int | None, threads: int | None
    ) -> Sampling:
        if replications is None:
            affordable = max(self.steps / max(steps, 1), _FEWEST_REPLICATIONS)
            rounded = round(affordable, -math.floor(math.log10(affordable)))
            replications = int(min(rounded, self.most_replications))
        how = Sampling.checked(replications, seed, threads)
        if steps * how.replications > _MOST_STEPS:
            raise InputError(
                f"{how.replications:,} replications of about {steps:,.0f} events each are past "
                f"the simulator's limit of {_MOST_STEPS:.0e} in all. Use fewer replications, or "
                'method="exact".'
            )
        return how


EVALUATION = Budget(steps=2e7, most_replications=10_000)


class Experiment:
    def __init__(
        self, scenario: Scenario, replayed: Floats | None = None, *, from_start: bool = True
    ) -> None:
        """`replayed` holds arrival times in order. Without `from_start`, no arrivals are run."""
        queue = scenario.queue
        self.scenario = scenario
        self._replayed = replayed
        patience = core_law(queue.patience_distribution)
        if from_start:
            volumes.check_regime(queue, scenario.start)
        busiest = volumes.quantile(queue, _BUSIEST_DAY) if queue.forecast_error else 1.0
        self.setup = _core.simulation.Setup(
            core.schedule(scenario),
            core_law(queue.service_distribution),
            patience,
            patience if queue.preempted_patience is None else core_law(None),
            queue.forecast_error,
            replayed,
            busiest if from_start else None,
        )
        self.steps = self.setup.steps
        if from_start and self.steps > _MOST_STEPS_A_DAY:
            self._refuse_size()

    @property
    def caveats(self) -> tuple[str, ...]:
        warm_up, edges = self.setup.warm_up, self.scenario.queue.edges
        if not warm_up:
            return ()
        periods = round(warm_up / (edges[-1] - edges[0]))
        length = f"{periods:,} period{'s' * (periods != 1)}"
        if self.scenario.start == "steady":
            length = f"{warm_up:.3g} time units"
        return (f"The {self.scenario.start} start is a warm-up of {length} from empty.",)

    def performance(
        self,
        threshold: Threshold,
        how: Sampling,
        progress: Progress = None,
        *,
        at_starts: bool = False,
        records: bool = False,
        function: WaitFunction | None = None,
    ) -> Performance:
        """With `at_starts`, the figures are for an arrival at each interval's start."""
        scenario, queue = self.scenario, self.scenario.queue
        if self._replayed is None:
            arrivals = queue.arrivals
            sparse = arrivals * how.replications < _ENOUGH_ARRIVALS
        else:
            arrivals = np.histogram(self._replayed, queue.edges)[0].astype(np.float64)
            sparse = arrivals == 0
            replayed = queue.replace(arrival_rate=arrivals / queue.lengths)
            scenario = Scenario(replayed, scenario.servers, scenario.start, scenario.leaving)
        probes: Counts = np.where(sparse, np.maximum(np.ceil(arrivals), 1), 0).astype(np.int64)
        if at_starts:
            probes[:] = 1
        stood_for = arrivals if arrivals.any() else queue.lengths
        estimates, table = _core.simulation.evaluate(
            self.setup,
            core.threshold(threshold),
            probes,
            np.where(probes > 0, stood_for / np.maximum(probes, 1), 1.0),
            at_starts,
            records,
            function,
            function is not None and function.of == "actual",
            how,
            progress,
        )
        return sampled.performance(
            estimates,
            scenario,
            threshold,
            "simulation",
            how,
            has_function=function is not None,
            caveats=self.caveats,
            customers=Customers._from_table(table, queue.edges[0]) if records else None,
        )

    def _refuse_size(self) -> None:
        fix = 'Use a shorter horizon, or method="exact".'
        if self.setup.warm_up:
            fix = (
                f"That includes a warm-up of {self.setup.warm_up:.3g} time units, as the queue "
                'is slow to settle. Use start="empty", or add servers.'
            )
        raise InputError(
            f"One replication has about {self.steps:.2g} customers and staffing changes, past the "
            f"simulator's limit of {_MOST_STEPS_A_DAY:.0e}. {fix}"
        )
