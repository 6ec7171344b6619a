"""The study's targets and its limits on agents, as assumptions."""

from ..model.notes import Listed, Note, assumption, phrase
from ..model.targets import Occupancy, ServiceLevel, TailProbability, Target, bound_of
from ..model.wording import percent
from .centre import Centre
from .study import Study

_SCOPES = {"horizon": "each day", "interval": "every interval", "start": "each interval's start"}
_CEILINGS = {
    "asa": "an ASA of at most {limit:seconds}",
    "mean_wait": "a mean wait of at most {limit:seconds}",
    "abandon_probability": "at most {share} hanging up",
    "occupancy": "occupancy of at most {share}",
}
_DEFINITIONS = {
    "offered": "{share} of offered {#calls} {#answered} within {within:seconds}",
    "exclude-short": "{share} {#answered} within {within:seconds}, not counting hang-ups within "
    "{short:seconds}",
    "credit-short": "{share} of offered {#calls} {#answered} or hung up within {within:seconds}",
    "answered": "{share} of answered {#calls} {#answered} within {within:seconds}",
}


def of_targets(study: Study) -> list[Note]:
    """A sentence for each scope, the last with any limits on agents."""
    scopes = {
        scope: goals
        for over, scope in _SCOPES.items()
        if (goals := [_goal(target) for target in study.targets if target.over == over])
    }
    return [
        assumption(
            "target",
            "Target for {scope}: {goals}{limits}.",
            scope=scope,
            goals=Listed(goals),
            limits=_limits(study, study.min_agents) if scope == list(scopes)[-1] else "",
        )
        for scope, goals in scopes.items()
    ]


def of_groups(study: Study, centre: Centre) -> list[Note]:
    """What is asked of every group."""
    goals = [_goal(target) for target in study.targets if isinstance(target, Occupancy)]
    has_own_limits = len(centre.groups) > 1 and "min_agents" not in study.given
    limits = _limits(study, 0 if has_own_limits else study.min_agents)
    if not (goals or limits):
        return []
    subject = "each group" if len(centre.groups) > 1 else "the pool"
    template = (
        "Target for {subject}: {goals}{limits}." if goals else "Staffing is for {subject}{limits}."
    )
    return [
        assumption("group-limits", template, subject=subject, goals=Listed(goals), limits=limits)
    ]


def _limits(study: Study, fewest: int) -> Note | str:
    most = study.max_agents
    if study.job == "evaluate" or not (fewest or most):
        return ""
    noun = phrase("{#server}" if (most or fewest) == 1 else "{#servers}")
    template = (
        ", with {fewest:,} to {most:,} {noun}" if most else ", with at least {fewest:,} {noun}"
    )
    return phrase(template, fewest=fewest, most=most, noun=noun)


def _goal(target: Target) -> Note:
    if isinstance(target, ServiceLevel):
        short = target.within if target.short is None else target.short
        template = _DEFINITIONS[target.definition]
        goal = phrase(template, share=percent(target.goal), within=target.within, short=short)
    elif isinstance(target, TailProbability):
        template = "at most {share} facing a wait of over {within:seconds}"
        goal = phrase(template, share=percent(target.limit), within=target.within)
    else:
        limit = bound_of(target)
        goal = phrase(_CEILINGS[target.measure], limit=limit, share=percent(limit))
    if target.chance is None:
        return goal
    return phrase("{goal} on {chance} of days", goal=goal, chance=percent(target.chance))
