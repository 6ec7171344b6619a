"""From a scenario to the simulator that can run it."""

from collections.abc import Mapping, Sequence

import numpy as np

from ... import _core
from ...model.checks import Floats
from ...model.distributions import core_law
from ...model.errors import InputError
from ...model.queue import daily_errors, day_starts, volume_factors
from ...model.scenario import Scenario
from ...model.system import System, skill_table
from .. import core, volumes

# The normal deviate, at 99.9%, of the volume that a warm-up allows for.
_BUSIEST_DAY = 3.090232306167813
_MOST_ROWS = 500_000  # of figures, which take some kilobytes each on every thread

Setup = _core.simulation.Setup | _core.simulation.SystemSetup


def needs_events(scenario: Scenario) -> bool:
    """Whether a customer's fate can depend on those who come later."""
    queue = scenario.queue
    return scenario.system is not None or queue.redials is not None or queue.concurrency > 1


def setup_of(
    scenario: Scenario, replayed: Sequence[Floats | None], *, events: bool, warm: bool
) -> Setup:
    """`replayed` has each queue's arrival times, if given. Without `warm` there is no warm-up."""
    if warm:
        volumes.check_regime(scenario.model, scenario.start)
    # Days that follow one another for ever have no busiest: their errors even out.
    evens_out = scenario.start == "periodic" and scenario.queue.forecast_days
    busiest = 0.0 if evens_out else _BUSIEST_DAY
    if events:
        system = _system_setup(scenario, replayed)
        if warm:
            system.choose_warm_up(busiest)
        return system
    queue = _queue_setup(scenario, replayed[0])
    if warm:
        queue.choose_warm_up(1.0 if evens_out else volume_factors(scenario.queue, busiest)[0])
    return queue


def _queue_setup(scenario: Scenario, replayed: Floats | None) -> _core.simulation.Setup:
    queue = scenario.queue
    patience = core_law(queue.patience_distribution)
    return _core.simulation.Setup(
        core.schedule(scenario),
        core_law(queue.service_distribution),
        patience,
        patience if queue.preempted_patience is None else core_law(None),
        daily_errors(queue),
        np.searchsorted(day_starts(queue), np.arange(queue.intervals), side="right") - 1,
        replayed,
    )


def _system_setup(
    scenario: Scenario, replayed: Sequence[Floats | None]
) -> _core.simulation.SystemSetup:
    system = scenario.system or System({"all": scenario.queue})
    size = sum(skill_table(system).shape) * system.intervals
    if scenario.system and size > _MOST_ROWS:
        raise InputError.of(
            "system-too-large",
            "The queues and groups together, times the intervals, make {size:,}, past the "
            "simulator's limit of {most:,}. Use longer intervals, or a shorter horizon.",
            size=size,
            most=_MOST_ROWS,
        )
    start, days = scenario.start, scenario.queue.forecast_days
    anyone = np.ones(system.intervals, np.int64)
    queues = []
    for (name, queue), times in zip(system.queues.items(), replayed, strict=True):
        if queue.forecast_days != days:  # It has no forecast error, and so may have named no days.
            queue = queue.replace(forecast_days=days, forecast_error=queue.forecast_error)
        alone = Scenario(queue, anyone, start[name] if isinstance(start, Mapping) else start)
        queues.append(
            _core.simulation.QueueSetup(
                setup=_queue_setup(alone, times),
                head_start=system.head_start.get(name, 0.0),
                slowdown=queue.slowdown or (1.0,) * queue.concurrency,
                redial_probability=queue.redials.probability if queue.redials else 0.0,
                redial_time=queue.redials.time if queue.redials else 0.0,
            )
        )
    places = {name: place for place, name in enumerate(system.queues)}
    servers = np.atleast_2d(scenario.servers)
    groups = []
    for g, group in enumerate(system.groups.values()):
        leaving = None if scenario.leaving is None else np.atleast_2d(scenario.leaving)[g]
        staffing = Scenario(
            scenario.queue, servers[g], start if isinstance(start, str) else "empty", leaving
        )
        skills = [
            _core.simulation.Skill(queue=places[name], level=i, reserve=group.reserve.get(name, 0))
            for i, level in enumerate(group.skills)
            for name in level
        ]
        groups.append(_core.simulation.GroupSetup(core.schedule(staffing), skills))
    return _core.simulation.SystemSetup(queues, groups)
