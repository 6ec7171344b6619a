"""What the answer rests on."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..model.behaviour import Behaviour
from ..model.distributions import Distribution, Gamma, LogNormal, SurvivalCurve
from ..model.forecast import Forecast, behaviour_in
from ..model.notes import Listed, Note, Setting, assumption, phrase
from ..model.wording import counted, percent
from .centre import Centre
from .openings import closes, from_file, is_sustained
from .study import Study
from .target_notes import of_groups, of_targets
from .work_plan import WorkPlan, study_of, workings

STEADY_STATE = {"erlang-c": "Erlang C", "erlang-a": "Erlang A"}
RIVALS = STEADY_STATE | {name: name.upper() for name in ("solsa", "isa", "mol", "ttga")}
"""The methods that make a plan by a rule of their own, which another method then judges."""

_SHIFT_ENDS = {
    "finish": "{#Servers} finish their last {#call} in overtime",
    "handoff": "{#Servers} stay on after their shift until the {#call} ends or a colleague "
    "takes it",
    "preempt": "{#Servers} leave on time, and an interrupted {#customer} goes to the head of the "
    "queue",
}

_CARRIES_OVER = assumption(
    "carry-over",
    "The openings join into one run: whatever waits or is in hand at closing is there at the next "
    "opening, and waits count open time only. Work left after the last row counts as overtime.",
)


def of_study(
    study: Study, as_read: Forecast, forecast: Forecast, of_job: Sequence[Note]
) -> list[Note]:
    """All that is known before the work, with the file's own notes. `of_job` follow the targets."""
    if isinstance(as_read, Centre) and isinstance(forecast, Centre):
        unlimited = study.replace(
            min_agents=None if study.job == "evaluate" else 0, max_agents=None
        )
        by_queue = {
            name: of_study(forecast.study_of(name, unlimited), as_read.queues[name], queue, ())
            for name, queue in forecast.queues.items()
        }
        return [*forecast.notes, *of_several(by_queue), *of_groups(study, forecast), *of_job]
    behaviour, stated = behaviour_in(forecast), from_file(study, as_read)
    notes = [
        of_patience(behaviour, "patience" in stated),
        *of_targets(study),
        *_redials(behaviour),
        *of_job,
        *_what_if(study),
        *_forecast_error(forecast, "forecast_error" in stated),
        *forecast.notes,
    ]
    times = set(forecast.aht[forecast.open & (forecast.calls > 0)].tolist())
    if len(times) == 1:
        notes.append(
            assumption("aht", "{#Calls} take {aht:seconds} on average{?aht}.", aht=times.pop())
        )
    notes += of_shapes(behaviour)
    if forecast.carry_over:
        notes.append(_CARRIES_OVER)
    if behaviour.capacity is not None:
        notes.append(
            assumption(
                "capacity",
                "A {#customer} who finds all {capacity:,} lines taken is blocked.",
                capacity=behaviour.capacity,
            )
        )
    carries_on = study.job != "evaluate" or study.method not in STEADY_STATE
    return [*notes, of_shift_end(behaviour)] if carries_on and len(forecast) > 1 else notes


def of_several(by_name: Mapping[str, Sequence[Note]]) -> list[Note]:
    """The notes of queues or groups, each once: after the names of those it is for, if not all."""
    names: dict[Note, list[str]] = {}
    for name, notes in by_name.items():
        for note in dict.fromkeys(notes):
            names.setdefault(note, []).append(name)
    codes = list(dict.fromkeys(note.code for note in names))
    return [
        note
        if len(of) == len(by_name)
        else Note(
            note.kind,
            note.code,
            "{of}: {note}",
            {**note.values, "of": Listed(of, most=6), "note": note},
        )
        for note, of in sorted(names.items(), key=lambda each: codes.index(each[0].code))
    ]


def of_patience(behaviour: Behaviour, is_from_file: bool = False) -> Note:
    if not behaviour.hangs_up:
        return assumption(
            "no-patience",
            "Nobody hangs up. If {#customers} do, give their mean patience, such as "
            "{@patience=300}.",
        )
    source = phrase(", as the file says{?patience}")
    if isinstance(behaviour.patience, SurvivalCurve):  # Its mean is not the column "patience".
        source = phrase(", by the file's patience curve{?patience}")
    return assumption(
        "patience",
        "{#Customers} {#hang up} after waiting {patience:seconds} on average{source}.",
        patience=behaviour.mean_patience or np.inf,
        source=source if is_from_file else "",
    )


def of_shapes(behaviour: Behaviour) -> list[Note]:
    shapes = {"{#Handle times} are": behaviour.handle_times(1.0), "Patience is": behaviour.patience}
    chats = [_concurrency(behaviour)] if behaviour.concurrency > 1 else []
    return chats + [
        assumption(
            "distribution", "{subject} {shape}.", subject=phrase(subject), shape=_shape(shape)
        )
        for subject, shape in shapes.items()
        if isinstance(shape, Distribution)
    ]


def _concurrency(behaviour: Behaviour) -> Note:
    speed = phrase("and the {#handle time} is that with so many in hand{?slowdown}")
    if behaviour.slowdown:
        factors = Listed([f"{factor:g}" for factor in behaviour.slowdown])
        speed = phrase("which take {factors} times the {#handle time} as it fills", factors=factors)
    template = "Each {#server} holds up to {count} {#customers} at once, {speed}."
    return assumption("concurrency", template, count=behaviour.concurrency, speed=speed)


def of_shift_end(behaviour: Behaviour) -> Note:
    rule, patience = phrase(_SHIFT_ENDS[behaviour.shift_end]), behaviour.preempted_patience
    if patience is not None:
        rule = phrase("{rule} and will wait {patience:seconds}", rule=rule, patience=patience)
    return assumption("shift-end", "{rule}{?shift_end}.", rule=rule)


def of_rival_method(study: Study) -> Note:
    return assumption(
        "rival-plan",
        "The plan is {method}'s{seed}. The service shown is what it would really deliver.",
        method=RIVALS[study.method],
        seed=_seed(study.seed),
    )


def of_steady_state(method: str) -> Note:
    return assumption(
        "steady-state",
        "The figures are {method}'s estimates, as if each interval lasted for ever{patient}.",
        method=STEADY_STATE[method],
        patient=" and nobody hung up" if method == "erlang-c" else "",
    )


def of_result(plan: WorkPlan) -> list[Note]:
    """What only the work settles: how the queue starts, and how sure the figures are."""
    if not workings(plan).plans or plan.method in STEADY_STATE:
        return []
    notes = [assumption("start", "{start}{?start}.", start=_start(plan))]
    counts = [each.replications for each in plan.performances if each.replications]
    notes += of_method(plan.method, plan.approximate, counts, study_of(plan).seed)
    # A finding is of one opening alone. The totals give its like for the whole.
    of_methods = (note for each in workings(plan).plans for note in each.notes)
    by_code = {note.code: note for note in of_methods if note.kind != "finding"}
    by_code.pop("target-out-of-reach", None)  # `warnings` names the rows of all openings.
    return [*notes, *by_code.values()]


def of_method(
    method: str, approximate: bool, replications: Sequence[int], seed: int | None
) -> list[Note]:
    """Which method ran. `replications` has a count for each run that was sampled."""
    notes = []
    if approximate:
        template = "The figures are approximate: they come from the method {method}."
        notes.append(assumption("approximate", template, method=method))
    if replications:
        notes.append(
            assumption(
                "sampled",
                "The figures are sampled by {method}, from {count}{more}{seed}. +/- gives 95% "
                "confidence.",
                method=method,
                count=counted(min(replications), "replication"),
                more=" or more" if min(replications) < max(replications) else "",
                seed=_seed(seed),
            )
        )
    return notes or [assumption("method", "The method is {method}{?method}.", method=method)]


def _seed(seed: int | None) -> Note | str:
    return "" if seed is None else phrase(" ({seed})", seed=Setting("seed", seed))


def _redials(behaviour: Behaviour) -> list[Note]:
    if behaviour.redials is None:
        return []
    return [
        assumption(
            "redials",
            "{share} of lost {#customers} redial, after {time:seconds} on average. The file holds "
            "first {#calls} alone, and the targets count both kinds.",
            share=percent(behaviour.redials.probability),
            time=behaviour.redials.time,
        )
    ]


def _shape(shape: Distribution) -> str:
    if isinstance(shape, SurvivalCurve):
        return "as in the fitted curve, not exponential"
    if not isinstance(shape, LogNormal | Gamma):
        return f"{type(shape).__name__.lower()}, not exponential"
    return f"{type(shape).__name__.lower()}, with a coefficient of variation of {shape.cv:g}"


def _what_if(study: Study) -> list[Note]:
    changes = {"volumes": study.volume_change, "handle times": study.aht_change}
    parts = [
        f"{name} are {percent(abs(change))} {'above' if change > 0 else 'below'} the file's"
        for name, change in changes.items()
        if change
    ]
    if absent := study.absent:
        away = percent(absent) if absent < 1 else f"{int(absent):,}"
        verb = "is" if absent == 1 else "are"
        parts.append(f"{away} of those scheduled {verb} absent throughout")
    return [assumption("what-if", "What if {changes}.", changes=Listed(parts))] if parts else []


def _forecast_error(forecast: Forecast, is_from_file: bool) -> list[Note]:
    errors = forecast.forecast_error[forecast.open]
    if not errors.any():
        return []
    ends = dict.fromkeys(f"{error * 100:.3g}%" for error in (errors.min(), errors.max()))
    return [
        assumption(
            "forecast-error",
            "A day's volume is uncertain by {error}{source}{?forecast_error}. The figures average "
            "over that, and one day in ten is worse than the bad day.",
            error=" to ".join(ends),
            source=", as the file says" if is_from_file else "",
        )
    ]


def _start(plan: WorkPlan) -> Note | str:
    study, forecast, start = study_of(plan), plan.forecast, workings(plan).start
    several = len(forecast.openings) > 1
    subject = "Each opening" if several else "The queue"
    if isinstance(start, Mapping):
        counts = Listed(
            [f"{count:,} in {name}" for name, count in start.items() if count] or ["nobody"]
        )
        later = ", and reopen empty" if several else ""
        return phrase("The queues start with {counts}{later}", counts=counts, later=later)
    if start == "periodic" and forecast.carry_over:
        return "The rows repeat, so they start with the backlog that they leave"
    if isinstance(start, int):
        return phrase(
            "The queue starts with {count:,} {noun}{later}",
            count=start,
            noun=phrase("{#customer}" if start == 1 else "{#customers}"),
            later=", and reopens empty" if several else "",
        )
    if start != "empty" and is_sustained(study, forecast):
        return "The load goes on hour after hour, so the queue is in its steady state"
    if start == "periodic":
        return "The rows repeat, so the queue starts as the last row leaves it"
    if start == "steady":
        return f"{subject} starts in its first row's steady state"
    if study.start == "auto" and not closes(study, forecast):
        return "The queue starts empty, since it would grow without end if these rows repeated"
    return f"{subject} starts empty"
