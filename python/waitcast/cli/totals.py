"""The totals under a table, beside Erlang C's."""

from ..io.clock import HOUR
from ..io.wording import counted
from . import console, figures
from .answer import Answer
from .service import Service, hours
from .tables import measures_shown


def totals_text(answer: Answer) -> str:
    forecast, total = answer.forecast, answer.service.overall
    if total is None:
        return "There are no calls, so no agents are needed.\n"
    shown = measures_shown(answer)

    def line(label: str, service: Service) -> list[str]:
        summary = service.overall
        assert summary is not None
        return [
            label,
            figures.hours(hours(forecast, service.agents), forecast.interval),
            figures.hours(summary.overtime / HOUR, forecast.interval),
            *(spell(getattr(summary, name)) for name, (_, spell) in shown.items()),
            f"{service.missed.sum():,} of {forecast.open.sum():,}",
        ]

    header = [
        counted(total.arrivals, "call"),
        "Agent\nhours",
        "Overtime\nhours",
        *(heading for heading, _ in shown.values()),
        "Intervals\nthat miss",
    ]
    lines = [line("This roster" if answer.erlang_c_agents is None else "This plan", answer.service)]
    if answer.erlang_c is not None:
        lines.append(line("Erlang C's plan", answer.erlang_c))
    sentences = [*_against_erlang_c(answer), *_after_shrinkage(answer)]
    text = figures.table(header, lines)
    return text + "\n" + "".join(f"{console.wrap(s)}\n" for s in sentences) if sentences else text


def _against_erlang_c(answer: Answer) -> list[str]:
    # Hours saved by missing the target are no saving.
    if answer.erlang_c is None or answer.service.missed.any():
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
    shrinkage, forecast = answer.settings.shrinkage, answer.forecast
    if shrinkage is None or answer.scheduled is None:
        return []
    total = figures.hours(hours(forecast, answer.scheduled), forecast.interval)
    return [f"With {figures.percent(float(shrinkage))} shrinkage, {total} hours are scheduled."]
