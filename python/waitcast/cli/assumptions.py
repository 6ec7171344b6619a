"""What the answer rests on, in sentences."""

from ..io import Forecast
from ..io.durations import describe_duration
from ..io.wording import counted, listed
from .figures import percent
from .service import Service
from .settings import Behaviour, Settings
from .staffing import Staffing

_SHIFT_END = {
    "finish": "Agents finish their last call in overtime",
    "handoff": "Agents stay on after their shift until the call ends or a colleague takes it",
    "preempt": "Agents leave on time, and an interrupted caller goes to the head of the queue",
}
_STEADY_STATE = {"erlang-c": "Erlang C", "erlang-a": "Erlang A"}


def of_patience(behaviour: Behaviour) -> str:
    if behaviour.patience is None:
        return "Nobody hangs up. If callers do, give their mean patience, such as --patience 5min."
    return f"Callers hang up after waiting {describe_duration(behaviour.patience)} on average."


def of_shift_end(behaviour: Behaviour) -> str:
    text = _SHIFT_END[behaviour.shift_end]
    if behaviour.preempted_patience is not None:
        text += f" and will wait {describe_duration(behaviour.preempted_patience)}"
    return f"{text} (--shift-end)."


def of_staffing(staffing: Staffing) -> list[str]:
    settings, limits = staffing.settings, staffing.limits
    goals = [_service_level(settings)]
    if limits.max_asa:
        goals.append(f"an ASA of at most {describe_duration(limits.max_asa)}")
    if limits.max_abandon:
        goals.append(f"at most {percent(limits.max_abandon)} hanging up")
    if limits.max_occupancy:
        goals.append(f"occupancy of at most {percent(limits.max_occupancy)}")
    agents = f"at least {counted(limits.min_agents, 'agent')}"
    if limits.max_agents:
        agents = f"{limits.min_agents:,} to {counted(limits.max_agents, 'agent')}"
    bounds = f", with {agents}" if limits.min_agents or limits.max_agents else ""

    lines = [f"Target for every interval: {listed(goals)}{bounds}."]
    if staffing.every:
        origin = "on the clock" if staffing.follows_clock else "from opening"
        lines.append(
            f"Staffing changes every {describe_duration(staffing.every)} {origin} (--every)."
        )
    if settings.shrinkage is not None:
        lost = percent(float(settings.shrinkage))
        lines.append(f"Scheduled agents allow for {lost} shrinkage, rounded up in each interval.")
    if settings.method != "exact":
        name = _STEADY_STATE.get(settings.method, settings.method)
        lines.append(f"The plan is {name}'s. The service shown is what it would really deliver.")
    return [*_with_model(lines, settings, staffing.forecast), of_shift_end(settings)]


def of_roster(settings: Settings, forecast: Forecast, rounded: int) -> list[str]:
    """`rounded` rows of the roster do not give a whole number on the phones."""
    lines = [f"Target for every interval: {_service_level(settings)}."]
    if settings.shrinkage is not None:
        lost = percent(float(settings.shrinkage))
        lines.append(f"The agents on the phones are those scheduled less {lost}, rounded down.")
    elif rounded:
        lines.append(f"Agents are rounded down to whole people in {counted(rounded, 'row')}.")
    if name := _STEADY_STATE.get(settings.method):
        lines.append(
            f"The figures are {name}'s estimates, as if each interval lasted for ever"
            f"{' and nobody hung up' * (name == 'Erlang C')}."
        )
        return _with_model(lines, settings, forecast)
    return [*_with_model(lines, settings, forecast), of_shift_end(settings)]


def of_start(settings: Settings, service: Service) -> list[str]:
    """How the queue starts, unless nothing carries over from one interval to the next."""
    if all(performance.method in _STEADY_STATE for performance in service.performances):
        return []
    return [f"{_start(settings, service)} (--start)."]


def _with_model(lines: list[str], settings: Settings, forecast: Forecast) -> list[str]:
    model = []
    if settings.aht is not None:
        model.append(f"Calls take {describe_duration(settings.aht)} on average (--aht).")
    if settings.capacity is not None:
        model.append(f"A caller who finds all {settings.capacity:,} lines taken is blocked.")
    return [of_patience(settings), *lines, *forecast.assumptions, *model]


def _service_level(settings: Settings) -> str:
    goal, within = percent(settings.target.share), describe_duration(settings.target.within)
    short = within if settings.short is None else describe_duration(settings.short)
    return {
        "offered": f"{goal} of offered calls answered within {within}",
        "exclude-short": f"{goal} answered within {within}, not counting hang-ups within {short}",
        "credit-short": f"{goal} of offered calls answered or hung up within {within}",
        "answered": f"{goal} of answered calls answered within {within}",
    }[settings.definition]


def _start(settings: Settings, service: Service) -> str:
    forecast, start = service.forecast, service.start
    several = len(forecast.openings) > 1
    subject = "Each opening" if several else "The queue"
    if isinstance(start, int):
        return f"The queue starts with {counted(start, 'caller')}" + ", and reopens empty" * several
    if start == "periodic":
        return "The rows repeat, so the queue starts as the last row leaves it"
    if start == "steady":
        return f"{subject} starts in its first row's steady state"
    if settings.start == "auto" and forecast.never_closes:
        return "The queue starts empty, since it would grow without end if these days repeated"
    return f"{subject} starts empty"
