"""A scenario made ready for the simulator, and the limits on its size."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ...model import sampled
from ...model.assembly import Part, performance_of, system_performance_of
from ...model.checks import Counts, Floats
from ...model.customers import Customers, customers_of
from ...model.errors import InputError
from ...model.notes import Note, assumption, phrase, warning
from ...model.results import Performance, RedialTallies
from ...model.sampled import Estimates, Pool, Sampling
from ...model.scenario import Scenario
from ...model.system import queues_of, skill_table
from ...model.tally import Tally
from ...model.threshold import Threshold
from ...model.waits import WaitFunction
from ...model.wording import counted
from .. import Progress, core
from .setups import needs_events, setup_of

METHOD = "simulation"

# A step is a customer, an interval or a change of server.
_MOST_STEPS_A_DAY = 2e8
_MOST_STEPS = 1e11
_FEWEST_REPLICATIONS = 20

# An interval that expects fewer arrivals in all replications may well see none.
_ENOUGH_ARRIVALS = 20
_NO_ARRIVALS = 1e-35  # a rate just above what the core's virtual customers stand for at the least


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
        sampling = Sampling.checked(replications, seed, threads)
        if steps * sampling.replications > _MOST_STEPS:
            raise InputError.of(
                "too-many-events",
                "{replications:,} replications of about {steps:,.0f} events each are past the "
                "simulator's limit of {most:.0e} in all. Use fewer {@replications}, or "
                "{@method=exact}.",
                replications=sampling.replications,
                steps=steps,
                most=_MOST_STEPS,
            )
        return sampling


EVALUATION = Budget(steps=2e7, most_replications=10_000)


class Run(NamedTuple):
    performance: Performance
    pools: list[Estimates]
    """For each pool that was asked for."""


class Experiment:
    """One queue that serves in order of arrival has a fast simulator; all else has the event list.

    With one seed they meet the same customers.
    """

    def __init__(
        self,
        scenario: Scenario,
        replayed: Sequence[Floats | None] | None = None,
        *,
        from_start: bool = True,
        deviate: float | None = None,
        events: bool = False,
    ) -> None:
        """`replayed` has each queue's arrival times, in order. Without `from_start`, nothing is
        run before the moment of a wait. A `deviate` sets the forecast error of each day in turn,
        while the days before it keep theirs. `events` asks for the event list in any case."""
        self.scenario = scenario if deviate is None else scenario.at_deviate(deviate)
        self._deviate = deviate if scenario.queue.forecast_days else None
        simulated = self.scenario if self._deviate is None else scenario
        self._queues = queues_of(simulated.model)
        self._replayed = replayed or [None] * len(self._queues)
        events |= needs_events(scenario) or self._deviate is not None
        self.setup = setup_of(simulated, self._replayed, events=events, warm=from_start)
        self.steps = self.setup.steps
        if from_start and self.steps > _MOST_STEPS_A_DAY:
            self._refuse_size()
        self.arrivals = np.array([queue.arrivals for queue in self._queues])
        """First calls, by queue and interval."""
        if replayed:
            self._count_replayed()

    def notes(self, cut_short: int = 0) -> tuple[Note, ...]:
        """`cut_short` is the number of potential waits whose end a run did not see."""
        notes = []
        if warm_up := self.setup.warm_up:
            edges = self.scenario.queue.edges
            periods = counted(round(warm_up / (edges[-1] - edges[0])), "period")
            steady = self.scenario.start == "steady"
            notes.append(
                assumption(
                    "warm-up",
                    "The {start} start is a warm-up of {length} from empty.",
                    start=self.scenario.start,
                    length=phrase("{time:time}", time=warm_up) if steady else periods,
                )
            )
        if cut_short:
            notes.append(
                warning(
                    "waits-cut-short",
                    "{count:,} simulated {#customers} would still have been waiting several "
                    "periods later, because others always come first. Their potential waits count "
                    "only until then, so that mean is too low. Add {#servers} for their queue.",
                    count=cut_short,
                )
            )
        return tuple(notes)

    def estimates(
        self,
        threshold: Threshold,
        sampling: Sampling,
        pools: Sequence[Pool],
        progress: Progress = None,
        *,
        at_starts: bool = False,
    ) -> list[Estimates]:
        """For a search: only these pools' figures, and none for an interval without arrivals.

        With `at_starts` they are for an arrival at each interval's start.
        """
        probes = self._probes(sampling, at_starts) * (self.arrivals > 0)
        outputs = _core.simulation.Outputs(None, False, 0.0, [])
        return self._simulate(threshold, sampling, pools, probes, at_starts, outputs, progress)[0]

    def run(
        self,
        threshold: Threshold,
        sampling: Sampling,
        pools: Sequence[Pool],
        progress: Progress = None,
        *,
        records: bool = False,
        function: WaitFunction | None = None,
    ) -> Run:
        """The whole result, and the `estimates` of further pools, from the same customers."""
        scenario, system = self.scenario, self.scenario.system
        outputs = _core.simulation.Outputs(
            function,
            function is not None and function.of == "actual",
            scenario.queue.edges[0],
            (self.arrivals.sum(axis=1) * sampling.replications).tolist() if records else [],
        )
        reported = self._reported_pools()
        wanted = [pool for kinds in reported for pool in kinds] + list(pools)
        probes = self._probes(sampling, at_starts=False)
        estimates, cut_short = self._simulate(
            threshold, sampling, wanted, probes, False, outputs, progress
        )
        remaining = iter(estimates)
        parts = [
            self._part(
                [next(remaining) for _ in kinds], sampling.replications, function is not None
            )
            for kinds in reported
        ]
        result = self._performance(parts, threshold, sampling, self.notes(cut_short))
        if records:
            redials = any(queue.redials for queue in self._queues)
            names = list(system.queues) if system else []
            result = _with_customers(result, customers_of(outputs.records(), names, redials))
        return Run(result, list(remaining))

    def _reported_pools(self) -> list[list[Pool]]:
        """For all customers, then each queue and group of a system: its pool, and any by kind."""
        system = self.scenario.system
        pools = [Pool()]
        if system is not None:
            groups, queues = map(range, skill_table(system).shape)
            pools = [Pool(queues, groups)]
            pools += [Pool([q], np.flatnonzero(skill_table(system)[:, q]).tolist()) for q in queues]
        reported = [
            [pool, pool._replace(redials=False), pool._replace(first_calls=False)]
            if any(self._queues[q].redials for q in pool.queues)
            else [pool]
            for pool in pools
        ]
        for g, skills in enumerate(() if system is None else skill_table(system)):
            reported.append([Pool(np.flatnonzero(skills).tolist(), [g])])
        return reported

    def _probes(self, sampling: Sampling, at_starts: bool) -> Counts:
        """By queue and interval: the virtual customers who stand for its first calls, if any."""
        if at_starts:
            return np.ones(self.arrivals.shape, np.int64)
        enough = [_ENOUGH_ARRIVALS if times is None else 1 for times in self._replayed]
        sparse = self.arrivals * sampling.replications < np.array(enough)[:, None]
        return np.where(sparse, np.maximum(np.ceil(self.arrivals), 1), 0).astype(np.int64)

    def _simulate(
        self,
        threshold: Threshold,
        sampling: Sampling,
        pools: Sequence[Pool],
        probes: Counts,
        at_starts: bool,
        outputs: _core.simulation.Outputs,
        progress: Progress,
    ) -> tuple[list[Estimates], int]:
        """Each pool's estimates, and the number of potential waits that were cut short."""
        queue = self.scenario.queue
        if isinstance(self.setup, _core.simulation.Setup):
            stood_for = self.arrivals[0] if self.arrivals.any() else queue.lengths
            by_interval, *by_days = self.setup.evaluate(
                core.threshold(threshold),
                probes[0],
                np.where(probes[0] > 0, stood_for / np.maximum(probes[0], 1), 1.0),
                at_starts,
                [pool.bounds.tolist() for pool in pools if pool.bounds is not None],
                outputs,
                sampling,
                progress,
            )
            return [by_interval if pool.bounds is None else by_days.pop(0) for pool in pools], 0
        every = np.arange(queue.intervals + 1)
        bounds = [every if pool.bounds is None else pool.bounds for pool in pools]
        estimates, cut_short = self.setup.evaluate(
            [core.threshold(threshold.of(q)) for q in range(len(self._queues))],
            probes,
            self.arrivals,
            at_starts,
            [
                _core.simulation.Pool(
                    pool.queues, pool.groups, rows, pool.first_calls, pool.redials
                )
                for pool, rows in zip(pools, bounds, strict=True)
            ],
            self._deviate,
            outputs,
            sampling,
            progress,
        )
        for each, rows in zip(estimates, bounds, strict=True):
            each.weights[each.weights < _NO_ARRIVALS * np.diff(queue.edges[rows])] = 0
        return estimates, cut_short

    @staticmethod
    def _part(kinds: Sequence[Estimates], replications: int, has_function: bool) -> Part:
        """From the estimates for all calls and, with redials, for first calls and for redials."""
        calls, redial_tallies = kinds[0], None
        if len(kinds) > 1:
            first, again = kinds[1:]
            # A few stray redials say little, so the virtual customers speak for their interval.
            stray = (first.weights == 0) & (again.weights * replications < _ENOUGH_ARRIVALS)
            rows = np.flatnonzero(stray)
            for name in ("table", "function_mean", "errors", "spreads"):
                getattr(calls, name)[rows] = getattr(first, name)[rows]
            # Where nobody redialled, a redial would have met what a first call did.
            redials = np.where(again.weights[:, None] > 0, again.table, first.table)
            redial_tallies = RedialTallies(again.weights, Tally.of(first.table), Tally.of(redials))
        return Part(
            Tally.of(calls.table),
            calls.weights,
            redial_tallies,
            calls.function_mean if has_function else None,
            sampled.figures(calls.errors, has_function),
            sampled.figures(calls.spreads, has_function),
        )

    def _performance(
        self, parts: list[Part], threshold: Threshold, sampling: Sampling, notes: tuple[Note, ...]
    ) -> Performance:
        scenario, (total, *others) = self.scenario, parts
        run: dict[str, Any] = {
            "replications": sampling.replications,
            "seed": sampling.seed,
            "notes": notes,
        }
        if scenario.system is None:
            fields: dict[str, Any] = total._asdict() | run
            return performance_of(
                fields.pop("tally"), scenario.queue, scenario.servers, threshold, METHOD, **fields
            )
        queues, groups = others[: len(self._queues)], others[len(self._queues) :]
        return system_performance_of(
            queues, groups, scenario, threshold, METHOD, total=total, **run
        )

    def _count_replayed(self) -> None:
        """The result's model has the arrivals that were given."""
        system, queues = self.scenario.system, list(self._queues)
        for q, times in enumerate(self._replayed):
            if times is not None:
                self.arrivals[q] = np.histogram(times, queues[q].edges)[0]
                queues[q] = queues[q].replace(arrival_rate=self.arrivals[q] / queues[q].lengths)
        self.scenario = self.scenario.with_model(
            system.replace(queues=dict(zip(system.queues, queues, strict=True)))
            if system
            else queues[0]
        )

    def _refuse_size(self) -> None:
        fix = phrase("Use a shorter horizon, or {@method=exact}.")
        if self.setup.warm_up:
            fix = phrase(
                "That includes a warm-up of {time:time}, as the queue is slow to settle. "
                "Use {@start=empty}, or add {#servers}.",
                time=self.setup.warm_up,
            )
        raise InputError.of(
            "replication-too-long",
            "One replication has about {steps:.2g} {#customers} and staffing changes, past the "
            "simulator's limit of {most:.0e}. {fix}",
            steps=self.steps,
            most=_MOST_STEPS_A_DAY,
            fix=fix,
        )


def _with_customers(result: Performance, customers: Sequence[Customers]) -> Performance:
    """`customers` has all of them, and then those of each queue of a system."""
    queues = {
        name: replace(part, customers=records)
        for (name, part), records in zip(result.queues.items(), customers[1:], strict=True)
    }
    return replace(result, customers=customers[0], queues=queues)
