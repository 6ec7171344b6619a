"""The general Markovian service network."""

import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._core import networks as engine
from ..model import checks
from ..model.caveats import Caveated
from ..model.checks import Floats, frozen
from ..model.errors import InputError
from ..model.notes import Note
from ..model.sampled import Sampling
from . import gillespie
from .bands import BandRate, BandRates
from .equations import Closure
from .functions import FunctionRates
from .moments import MOST_ENTRIES, Moments
from .solution import Dynamics, LingeringWarning, NetworkSolution, with_dynamics
from .time_series import AUTOCOVARIANCE, COVARIANCE, sample_covariance
from .transitions import Transition, checked_jumps

MOST_NODES = 50
_MOST_EVENTS = 1e12


class Network(Caveated):
    """Counts of customers at several nodes, which change by the given transitions.

    Args:
        transitions: Each a `Transition`, with a rate and a jump.
        start: The count at each node at `start_time`.
        nodes: Their names. None: "node 0", "node 1" and so on.
        breaks: The times at which a rate jumps. The equations are restarted at each.
        start_time: When the network starts.
    """

    def __init__(
        self,
        transitions: Iterable[Transition],
        start: ArrayLike,
        *,
        nodes: Sequence[str] | None = None,
        breaks: ArrayLike = (),
        start_time: float = 0.0,
    ) -> None:
        self.start = frozen(np.atleast_1d(checks.non_negative("start", start)))
        if self.start.ndim != 1 or not 1 <= self.start.size <= MOST_NODES:
            raise InputError.of(
                "bad-start",
                "{@start} must list the count at each node, for 1 to {most} nodes.",
                most=MOST_NODES,
            )
        self.transitions = tuple(transitions) if isinstance(transitions, Iterable) else ()
        if not self.transitions:
            raise InputError.of(
                "no-transitions",
                "transitions must list at least one networks.Transition(rate, jump).",
            )
        jumps = checked_jumps(self.transitions, self.start.size)
        self.nodes = _checked_names(nodes, self.start.size)
        self.start_time: float = checks.one("start_time", checks.finite("start_time", start_time))
        self.notes = ()
        """What its results should say of the model."""

        banded = [each.rate for each in self.transitions if isinstance(each.rate, BandRate)]
        edges = list({id(rate.edges): rate.edges for rate in banded}.values())
        jump_times = np.unique(np.concatenate([checks.finite("breaks", breaks).ravel(), *edges]))
        corrected = any(each.correction is not None for each in self.transitions)
        shares_edges = len(edges) == 1 and edges[0][0] == self.start_time
        rates: BandRates | FunctionRates
        if len(banded) == len(jumps) and shares_edges and not corrected:
            rates = BandRates(banded, self.start.size)
        else:
            rates = FunctionRates(self.transitions)
        self._end = float(rates.edges[-1]) if isinstance(rates, BandRates) else np.inf
        self._dynamics = Dynamics(rates, jumps, jump_times, self.start_time, self.start, corrected)

    def approximate(self, times: ArrayLike, closure: Closure = "fluid") -> Moments:
        """The mean and covariance at each time, at a cost that does not grow with the counts.

        Args:
            times: In any order.
            closure: "fluid" gives the fluid and diffusion limits, and warns where the fluid path
                lingers at a staffing level. "gaussian" averages the rates over the normal law
                itself, and stays accurate there.
        """
        solution = self._solve(times, closure)
        return Moments(
            times=solution.times,
            mean=frozen(solution.mean),
            variance=frozen(solution.variance),
            covariance=frozen(solution.covariance),
            nodes=self.nodes,
            method=closure,
            notes=self.notes + solution.notes,
            _fluid=solution.fluid,
            _autocovariance=solution.autocovariance,
        )

    def simulate(
        self,
        times: ArrayLike,
        *,
        replications: int = 1000,
        seed: int | None = None,
        threads: int | None = None,
    ) -> Moments:
        """The same figures from a simulation, with their standard errors and the samples.

        `threads` serve the ready-made models, and do not change the result.
        """
        sampling = Sampling.checked(replications, seed, threads)
        moments = self._checked_times(times)
        samples, notes = self._sample(moments, sampling)
        covariance = sample_covariance(COVARIANCE, samples)
        return Moments(
            times=moments,
            mean=frozen(samples.mean(axis=0)),
            variance=frozen(covariance.diagonal(axis1=1, axis2=2).copy()),
            covariance=frozen(covariance),
            nodes=self.nodes,
            method="simulation",
            notes=self.notes + notes,
            samples=frozen(samples),
            seed=sampling.seed,
            _fluid=partial(self._dynamics.fluid, moments),
            _autocovariance=partial(sample_covariance, AUTOCOVARIANCE, samples),
        )

    def __repr__(self) -> str:
        heading = f"<Network of {', '.join(self.nodes)}: {len(self.transitions)} transitions>"
        return "\n".join([heading, *self.caveats])

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(with_dynamics(state))

    def _solve(self, times: ArrayLike, closure: Closure) -> NetworkSolution:
        checks.choice("closure", closure, get_args(Closure))
        solution = NetworkSolution(self._dynamics, self._checked_times(times), closure)
        for note in solution.notes:
            warnings.warn(str(note), LingeringWarning, stacklevel=3)
        return solution

    def _checked_times(self, times: ArrayLike) -> Floats:
        moments = np.atleast_1d(checks.finite("times", times))
        if moments.ndim != 1 or moments.size == 0:
            raise InputError.of("bad-times", "times must be one time, or a flat list of them.")
        if moments.size * (self.start.size + 1) ** 2 > MOST_ENTRIES:
            raise InputError.of(
                "result-too-large", "The result would be past the limit of 800 MB. Use fewer times."
            )
        first, last = self.start_time, self._end
        rounding = 1e-14 * max(abs(first), abs(moments).max())
        inside = (moments >= first - rounding) & (moments <= last + rounding)
        span = (
            f"within the edges, {first:g} to {last:g}" if last < np.inf else f"{first:g} or later"
        )
        checks.require("times", moments, inside, f"It must be {span}.")
        return frozen(moments.clip(first, last))

    def _sample(self, times: Floats, sampling: Sampling) -> tuple[Floats, tuple[Note, ...]]:
        """As [replication, time, node], and any note."""
        whole = self.start == np.floor(self.start)
        checks.require("start", self.start, whole, "A simulation needs whole numbers.")
        if sampling.replications * times.size * self.start.size > MOST_ENTRIES:
            raise InputError.of(
                "result-too-large",
                "The samples would be past the limit of 800 MB. Use fewer times or replications.",
            )
        rising, order = np.unique(times, return_inverse=True)
        rates, jumps, breaks = self._dynamics[:3]
        if isinstance(rates, FunctionRates):
            run = gillespie.Simulation(
                rates, jumps, self.start, self.start_time, rising, breaks, sampling
            )
            return run.states[:, order], (gillespie.HELD_RATES,) if run.held else ()
        arrivals = np.diff(rates.edges.clip(max=rising[-1])) @ rates.base.sum(axis=1)
        if (arrivals + self.start.sum()) * sampling.replications > _MOST_EVENTS:
            raise InputError.of(
                "too-many-events",
                "That is more than {most:.0e} customers to simulate. Use approximate(), or fewer "
                "replications.",
                most=_MOST_EVENTS,
            )
        tables = rates.base, rates.transitions, rates.counted, rates.weights, rates.levels
        states = engine.simulate_paths(rates.edges, self.start, jumps, *tables, rising, sampling)
        return states[:, order], ()


def dynamics_of(network: Network) -> Dynamics:
    return network._dynamics


def _checked_names(nodes: Sequence[str] | None, count: int) -> tuple[str, ...]:
    if nodes is None:
        return tuple(f"node {i}" for i in range(count))
    listed = isinstance(nodes, Iterable) and not isinstance(nodes, str)
    names = tuple(map(str, nodes)) if listed else ()
    if len(names) != count or len(set(names)) != count:
        raise InputError.of(
            "bad-node-names",
            "nodes must list {count} different names, one for each entry of start.",
            count=count,
        )
    return names
