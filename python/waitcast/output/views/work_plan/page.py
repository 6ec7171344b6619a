"""The report for a manager: the answer first, then what supports it."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from ....model.calendar import DAY, describe_clock
from ....model.errors import InputError
from ....model.results import Summary
from ....model.wording import counted, describe_duration
from ....planning import goals
from ....planning.answer import Answer
from ....planning.engine import Engine
from ....planning.service import hours
from ....planning.staffing import Staffing
from ... import figures
from ...html import Page, Section, Table, Tile, render
from . import formats, pictures, tables, totals

_ERLANG_C = (
    "Erlang C is the usual formula. It takes each interval alone, as if it lasted for ever and "
    "nobody hung up. Its line shows what its agents would really deliver to the same callers."
)
_SAME_SHIFTS = " They work the same shifts, chosen to cover its need at least cost."
_NO_SHIFTS = " Unlike a roster's, they may come and go in any interval."


def page(answers: Sequence[Answer], failures: Sequence[str], several: bool) -> str:
    answers = [_beside_erlang_c(answer) for answer in answers]
    sections = [_section(answer) for answer in answers]
    subtitle = ", ".join(filter(None, [_subject(answers[0]), _period(answers[0])]))
    if several:
        named = (replace(s, title=a.name) for s, a in zip(sections, answers, strict=True))
        sections, subtitle = [_overview(answers, failures), *named], counted(len(answers), "queue")
    return render(Page(formats.title(answers), subtitle, sections))


def _beside_erlang_c(answer: Answer) -> Answer:
    """Scoring a roster needs no plan, so Erlang C's is made only for the report."""
    if answer.erlang_c_agents is None and not (answer.has_shifts or answer.service.has_redials):
        with suppress(InputError):  # A roster can be scored where no plan exists.
            rival = Staffing(answer.study, Engine("erlang-c")).service()
            return replace(answer, erlang_c=rival, erlang_c_agents=rival.agents)
    return answer


def _overview(answers: Sequence[Answer], failures: Sequence[str]) -> Section:
    short = sum(bool(answer.service.missed.any()) for answer in answers)
    queues = counted(len(answers), "queue")
    headline = f"The targets are met in {'every queue' if len(answers) > 1 else queues}."
    if short:
        headline = f"{short:,} of {queues} miss{'es' * (short == 1)} a target."
    return Section(
        headline=headline,
        holds=not (short or failures),
        lines=totals.of_queues(answers),
        warnings=failures,
        summaries=[Table("Queue by queue", totals.by_queue(answers))],
    )


def _section(answer: Answer) -> Section:
    total, table = answer.service.overall, totals.table(answer)
    if total is None or table is None:
        return Section(headline=totals.sentences(answer)[0], assumptions=_assumptions(answer))
    heat_maps, heat_note = pictures.heat_maps(answer)
    if tables.spans_days(answer):
        details = Table("Each day", tables.by_day(answer))
    else:
        details = Table("Each interval", tables.by_interval(answer))
    bound = _SAME_SHIFTS if answer.has_shifts else _NO_SHIFTS * (answer.noun == "roster")
    compared = Table("Beside Erlang C", table, _ERLANG_C + bound)
    return Section(
        headline=_headline(answer),
        holds=not answer.service.missed.any(),
        lines=[*goals.sentences(answer.study.targets), *totals.sentences(answer)],
        tiles=_tiles(answer, total),
        warnings=answer.warnings,
        summaries=[Table("Totals", table) if answer.erlang_c is None else compared],
        charts=pictures.charts(answer),
        heat_maps=heat_maps,
        heat_note=heat_note,
        details=[*(Table(sheet.name, sheet.display()) for sheet in answer.sheets), details],
        assumptions=_assumptions(answer),
    )


def _assumptions(answer: Answer) -> list[str]:
    """Without the flags that would change them, which the page's reader does not have."""
    return [re.sub(r" \(--[a-z-]+\)", "", sentence) for sentence in answer.assumptions]


def _headline(answer: Answer) -> str:
    forecast, missed = answer.forecast, int(answer.service.missed.sum())
    spent = figures.hours(hours(forecast, answer.service.agents), forecast.interval)
    target = "target" if len(answer.study.targets) == 1 else "targets"
    hedge = ", by an approximate method" * answer.service.is_approximate
    if not missed:
        return f"{spent} agent-hours meet the {target} throughout{hedge}."
    intervals = counted(forecast.open.sum(), "interval")
    return f"{spent} agent-hours miss the {target} in {missed:,} of {intervals}{hedge}."


def _tiles(answer: Answer, total: Summary) -> list[Tile]:
    forecast, service, study = answer.forecast, answer.service, answer.study
    peak = int(service.agents.argmax())
    level = f"within {describe_duration(study.threshold.within)}"
    if service.is_sampled:
        level += f", ±{tables.margin(service, 'service_level', slice(0, len(forecast)))}"
    if service.bad_day and (bad := service.bad_day.overall):
        level += f"; {figures.service_level(bad.service_level)} on a bad day"
    tiles = [
        Tile(
            "Calls", figures.amount(total.arrivals), f"{figures.share(total.occupancy)} occupancy"
        ),
        Tile(
            "Peak agents",
            f"{service.agents[peak]:,}",
            _moment(answer, peak),
        ),
        Tile("Service level", figures.service_level(total.service_level), level),
        Tile("Speed of answer", figures.span(total.asa), "on average"),
    ]
    if study.model.patience is not None:
        lost = counted(total.abandon_probability * total.arrivals, "call")
        tiles.append(Tile("Hang up", figures.share(total.abandon_probability), lost))
    if study.shrinkage.applies and answer.scheduled is not None:
        paid = figures.hours(hours(forecast, answer.scheduled), forecast.interval)
        tiles.append(Tile("Scheduled hours", paid, "on and off the phones"))
    return tiles


def _moment(answer: Answer, row: int) -> str:
    calendar, time = answer.forecast._calendar, int(answer.forecast.times[row])
    day = pictures.short_date(calendar, time // DAY) if tables.spans_days(answer) else ""
    return f"{day} at {describe_clock(time % DAY)}".lstrip()


def _subject(answer: Answer) -> str:
    return answer.forecast.name or PurePath(answer.forecast.source).name


def _period(answer: Answer) -> str:
    forecast = answer.forecast
    first, last = int(forecast.times[0]), int(forecast.times[-1])
    if first // DAY != last // DAY:
        return " to ".join(tables.day_name(forecast._calendar, t // DAY) for t in (first, last))
    end = describe_clock(last % DAY + forecast.interval)
    return f"{forecast._calendar.label(first)} to {end}"
