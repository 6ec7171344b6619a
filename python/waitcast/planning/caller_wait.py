"""One caller's wait from their place in the queue, through the staffing changes to come."""

from typing import NamedTuple

from .. import api
from ..methods import registry
from ..methods.features import features_of
from ..model.behaviour import Behaviour
from ..model.checks import MAX_COUNT
from ..model.errors import InputError
from ..model.notes import Listed, Note, Setting, assumption, phrase
from ..model.waits import Wait
from ..model.wording import counted
from . import assumptions
from .openings import behaviour_of
from .study import Study


class CallerWait(NamedTuple):
    study: Study
    wait: Wait
    hangs_up: bool
    notes: tuple[Note, ...]


def caller_wait(study: Study) -> CallerWait:
    if missing := [name for name in ("ahead", "agents", "aht") if name not in study.given]:
        settings = Listed([Setting(name) for name in missing])
        raise InputError.of("setting-missing", "A wait needs {settings}.", settings=settings)
    staffing, behaviour = _staffing(study), behaviour_of(study, Behaviour())
    # Later arrivals wait behind this caller, and the last crew stays until the queue is clear.
    queue = behaviour.queue([*staffing, max(staffing) + study.aht], 0, study.aht)
    registry.check_options("wait", study.method, study.method_options)
    options, features = study.method_options, features_of(queue, observed=True)
    if study.seed is None and registry.choose("wait", study.method, features, options).is_sampled:
        study = study.replace(seed=study.fresh_seed)
    on_duty = list(staffing.values())
    wait = api.wait(
        queue, on_duty, at=0, ahead=study.ahead, method=study.method, **study.method_options
    )
    sampled = [wait.replications] if wait.replications else []
    notes = (
        *_assumptions(study, behaviour, staffing),
        *assumptions.of_method(wait.method, wait.approximate, sampled, study.seed),
        *wait.notes,
    )
    return CallerWait(study, wait, behaviour.hangs_up, notes)


def _staffing(study: Study) -> dict[float, int]:
    """The agents on duty from each time on."""
    agents = study.agents
    staffing = {0.0: agents}
    for change in sorted(study.changes, key=lambda change: change.at):
        agents = agents + change.agents if change.relative else change.agents
        staffing[change.at] = agents
    for at, on_duty in staffing.items():
        if not 0 <= on_duty <= MAX_COUNT:
            raise InputError.of(
                "out-of-range",
                "{@changes} leaves {count:,} {#servers} after {at:seconds}. Keep them from 0 to "
                "{limit:,}.",
                count=on_duty,
                at=at,
                limit=MAX_COUNT,
            )
    if agents == 0:
        raise InputError.of(
            "no-agents",
            "No {#server} is left to answer. Give {@agents} above 0, or end with a change that "
            "brings some, such as {@changes=+5@2min}.",
        )
    return staffing


def _assumptions(study: Study, behaviour: Behaviour, staffing: dict[float, int]) -> list[Note]:
    notes = [
        assumptions.of_patience(behaviour),
        assumption(
            "place-in-queue",
            "{ahead} ahead, {busy}, and calls of {aht:seconds} on average.",
            ahead=counted(study.ahead, "caller"),
            busy=counted(study.agents, "busy agent"),
            aht=study.aht,
        ),
        *assumptions.of_shapes(behaviour),
    ]
    if steps := [
        phrase("{n:,} after {at:seconds}", n=n, at=at) for at, n in staffing.items() if at
    ]:
        notes.append(
            assumption("staffing", "{#Servers} on duty: {steps}.", steps=Listed(steps, most=12))
        )
    if list(staffing.values()) != sorted(staffing.values()):
        notes.append(assumptions.of_shift_end(behaviour))
    return notes
