"""A network whose first node is a first-come, first-served queue, and so has a virtual delay."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .._core import networks as engine
from ..model.checks import Floats, frozen
from ..model.sampled import Sampling
from ..model.scenario import Scenario
from .delay import Delay, DelayLaw, schedule
from .equations import Closure
from .limits import check_no_capacity
from .network import Network
from .time_series import centred


class QueueNetwork(Network):
    """What `many_server` and `retrials` give."""

    _scenario: Scenario

    def delay(self, times: ArrayLike, closure: Closure = "fluid") -> Delay:
        """The wait of a customer who arrives at each time, and never hangs up.

        "fluid" gives the fluid and diffusion limits. "gaussian" gives the time until the normal
        backlog falls below the staffing, so it also sees waits where the fluid has none.
        """
        check_no_capacity(self._scenario.queue, "The virtual delay")
        solution = self._solve(times, closure)
        law = DelayLaw(
            self._scenario, solution.times, solution.mean[:, 0], solution.variance[:, 0], closure
        )
        customers = np.arange(solution.times.size, dtype=np.int64)
        mean, variance = law.limits() if closure == "fluid" else law.moments(customers, 0.0)
        return Delay(
            times=solution.times,
            mean=frozen(mean),
            variance=frozen(variance),
            method=closure,
            notes=self.notes + solution.notes,
            _fluid=partial(self._fluid_delay, solution.times, solution.fluid),
            _law=law,
        )

    def simulate_delay(
        self,
        times: ArrayLike,
        *,
        replications: int = 1000,
        seed: int | None = None,
        threads: int | None = None,
    ) -> Delay:
        """The same figures from a simulation. Each time's delay is drawn apart from the others'."""
        check_no_capacity(self._scenario.queue, "The virtual delay")
        sampling = Sampling.checked(replications, seed, threads)
        moments = self._checked_times(times)
        present = self._sample(moments, sampling)[0][..., 0]
        delays = engine.sample_delays(
            schedule(self._scenario), moments - self.start_time, present, sampling
        )
        mean = delays.mean(axis=0)
        variance = (centred(delays) ** 2).sum(axis=0) / max(sampling.replications - 1, 1)
        return Delay(
            times=moments,
            mean=frozen(mean),
            variance=frozen(np.where(mean < np.inf, variance, np.inf)),
            method="simulation",
            notes=self.notes,
            samples=frozen(delays),
            seed=sampling.seed,
            _fluid=partial(self._fluid_delay, moments, partial(self._dynamics.fluid, moments)),
        )

    def _fluid_delay(self, times: Floats, path: Callable[[], Floats]) -> Floats:
        law = DelayLaw(self._scenario, times, path()[:, 0], np.zeros(times.size), "fluid")
        return law.limits()[0]
