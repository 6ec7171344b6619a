"""The totals under a table, beside Erlang C's, and what they come to in sentences."""

from collections.abc import Sequence

from ....model.calendar import HOUR
from ....model.wording import counted, percent
from ....planning.answer import Answer
from ....planning.service import Service, calls, days, hours
from ....planning.study import is_daily
from ... import figures
from ...display import Display
from . import data
from .tables import BAD_DAY, MARGIN, head_counts, margin, measures_shown


def table(answer: Answer) -> Display | None:
    """None if the queue never opens."""
    forecast, total = answer.forecast, answer.service.overall
    if total is None:
        return None
    shown = measures_shown(answer)

    def line(label: str, service: Service, judged: bool = True) -> list[str]:
        summary = service.overall
        assert summary is not None
        return [
            label,
            figures.hours(hours(forecast, service.agents), forecast.interval),
            figures.hours(summary.overtime / HOUR, forecast.interval),
            *(spell(getattr(summary, name)) for name, (_, spell) in shown.items()),
            f"{service.missed.sum():,} of {forecast.open.sum():,}" if judged else "",
        ]

    header = [
        counted(total.arrivals, "call"),
        "Agent\nhours",
        "Overtime\nhours",
        *(heading for heading, _ in shown.values()),
        "Intervals\nthat miss",
    ]

    def margins(service: Service) -> list[list[str]]:
        if not service.is_sampled:
            return []
        spelled = (margin(service, name, slice(0, len(forecast))) for name in shown)
        return [[f"  {MARGIN}", "", "", *spelled, ""]]

    label = f"This {answer.noun}" + ", approximately" * answer.service.is_approximate
    lines = [line(label, answer.service), *margins(answer.service)]
    if answer.service.bad_day is not None:
        lines.append(line("  on a bad day", answer.service.bad_day, judged=False))
    if answer.baseline is not None:
        lines += [line("Without the what-if", answer.baseline), *margins(answer.baseline)]
    if answer.erlang_c is not None:
        lines += [line("Erlang C's plan", answer.erlang_c), *margins(answer.erlang_c)]
    return Display(header, lines)


def sentences(answer: Answer) -> list[str]:
    if answer.service.overall is None:
        return ["There are no calls, so no agents are needed."]
    return [
        *answer.lines,
        *_redials(answer),
        *_days_missed(answer),
        *_against_erlang_c(answer),
        *_after_shrinkage(answer),
    ]


def by_queue(answers: Sequence[Answer]) -> Display:
    """A line for each queue."""
    rows = [_of_queue(answer) for answer in answers]
    header = list(dict.fromkeys(heading for row in sorted(rows, key=len)[::-1] for heading in row))
    return Display(header, [[row.get(heading, "") for heading in header] for row in rows])


def of_queues(answers: Sequence[Answer]) -> list[str]:
    """What all queues come to."""
    interval = min(answer.forecast.interval for answer in answers)
    ours = sum(hours(answer.forecast, answer.service.agents) for answer in answers)
    text = f"In all, {figures.hours(ours, interval)} agent-hours"
    theirs = [hours(a.forecast, a.erlang_c.agents) for a in answers if a.erlang_c is not None]
    if len(theirs) == len(answers):
        text += f", against {figures.hours(sum(theirs), interval)} for Erlang C's plan"
    return [f"{text}."]


def _of_queue(answer: Answer) -> dict[str, str]:
    forecast, service = answer.forecast, answer.service
    total = service.overall
    row = {"Queue": answer.name, "Calls": figures.amount(total.arrivals if total else 0)}
    if total is None:
        return row
    for name, agents in head_counts(answer).items():
        spelled = figures.hours(hours(forecast, agents), forecast.interval)
        row[f"{name.removesuffix('s')}\nhours"] = spelled
    for name, (heading, spell) in measures_shown(answer).items():
        row[heading] = spell(getattr(total, name))
        if name == "service_level" and service.is_sampled:
            row[MARGIN] = margin(service, name, slice(0, len(forecast)))
        if name == "service_level" and service.bad_day and (bad := service.bad_day.overall):
            row[BAD_DAY] = spell(bad.service_level)
    return row | {"Misses": f"{service.missed.sum():,}"}


def _redials(answer: Answer) -> list[str]:
    if not answer.service.has_redials:
        return []
    everything = slice(0, len(answer.forecast))
    found = data.of_redials(answer.service, everything)
    kinds = {"first_call": calls(answer.forecast, everything), "redial": found["redials"]}
    first, again = (
        counted(count, kind.replace("_", " "))
        + (
            f" (service level {figures.service_level(found[f'{kind}_service_level'])})"
            if count
            else ""
        )
        for kind, count in kinds.items()
    )
    return [f"The calls are {first} and {again}."]


def _days_missed(answer: Answer) -> list[str]:
    forecast, missed = answer.forecast, answer.service.missed
    if not any(map(is_daily, answer.study.targets)) or not missed.any():
        return []
    has_calls = forecast.open & (forecast.calls > 0)
    whole = [
        missed[rows][has_calls[rows]].all() for rows in days(forecast) if has_calls[rows].any()
    ]
    if not any(whole):
        return []
    return [
        f"The target for the day is missed on {sum(whole):,} of {counted(len(whole), 'day')}. "
        "Each interval of such a day counts as a miss."
    ]


def _against_erlang_c(answer: Answer) -> list[str]:
    # Hours saved by missing the target are no saving.
    if answer.erlang_c is None or answer.service.missed.any() or answer.noun != "plan":
        return []
    forecast = answer.forecast

    def spelled(value: float) -> str:
        return figures.hours(abs(value), forecast.interval)

    ours, theirs = hours(forecast, answer.service.agents), hours(forecast, answer.erlang_c.agents)
    if ours == theirs:
        first = "This plan takes as many agent-hours as Erlang C's."
    else:
        change = f"{spelled(ours - theirs)} agent-hours"
        change += f" ({abs(ours - theirs) / theirs:.1%})" if theirs else ""
        direction = "fewer" if ours < theirs else "more"
        first = f"This plan takes {change} {direction} than Erlang C's."
    if answer.patient_agents is None:
        return [first]

    needed = hours(forecast, answer.patient_agents)
    if needed == ours:
        return [first, "Callers who hang up make no difference to that."]
    if ours < needed <= theirs:
        effect = f"account for {spelled(needed - ours)} of those"
    else:
        effect = f"{'save' if needed > ours else 'cost'} {spelled(needed - ours)}"
    return [first, f"Callers who hang up {effect}: if nobody did, it would take {spelled(needed)}."]


def _after_shrinkage(answer: Answer) -> list[str]:
    lost, forecast = answer.study.shrinkage, answer.forecast
    if not lost.applies or answer.scheduled is None:
        return []
    total = figures.hours(hours(forecast, answer.scheduled), forecast.interval)
    causes = [] if lost.share is None else [f"{percent(float(lost.share))} shrinkage"]
    causes += ["cover for the absence"] * (lost.absent > 0 and answer.noun == "plan")
    return [f"With {' and '.join(causes)}, {total} hours are scheduled."] if causes else []
