"""The answers for one queue or several, in the format that was asked for."""

from collections.abc import Sequence
from typing import Any

from ....model.table import Table
from ....planning.answer import Answer
from ... import Document, Sheet, json_text
from ...display import Display, Emphasis, paragraphs, said_of
from ...sheet import stacked
from ...text import records
from . import data, tables, totals


def render(
    answers: Sequence[Answer],
    format: str,
    by: str | None,
    bold: Emphasis,
    failures: Sequence[str] | None,
) -> str | bytes:
    several = len(answers) > 1 or failures is not None
    if format == "table":
        return _overview(answers, by, bold) if several else "\n".join(_parts(answers[0], by, bold))
    if format == "html":
        from .page import page

        return page(answers, failures or (), several)
    if format == "json":
        if not several:
            return json_text(_members(answers[0]))
        queues = [{"queue": answer.name, **_members(answer)} for answer in answers]
        return json_text({"queues": queues, "failures": list(failures or ())})
    return _document(answers, several, failures or (), format != "csv").render(format)


def _overview(answers: Sequence[Answer], by: str | None, bold: Emphasis) -> str:
    """A line for each queue, below each one's own tables if those were asked for."""
    parts = []
    for answer in answers if by else ():
        parts += [bold(paragraphs([answer.name])), *_parts(answer, by, bold)]
    parts += [totals.by_queue(answers).text(bold), paragraphs(totals.of_queues(answers))]
    return "\n".join(filter(None, parts))


def in_brief(answers: Sequence[Answer], bold: Emphasis) -> str:
    if len(answers) > 1:
        return _overview(answers, None, bold)
    table, sentences = totals.table(answers[0]), paragraphs(totals.sentences(answers[0]))
    return f"{table.text(bold)}\n{sentences}" if table else sentences


def notebook(answer: Answer) -> str:
    """The same tables as HTML."""
    parts = [
        Table("", [heading.replace("\n", " ") for heading in header], list(map(list, lines)), [])
        for header, lines in _displays(answer, None)
    ] or [Table("", [], [], [])]
    parts[-1].notes.extend([*totals.sentences(answer), *_warnings(answer)])
    return "".join(part.html() for part in parts)


def printed(answer: Answer) -> str:
    return "\n".join([*_parts(answer, None, str), paragraphs(_warnings(answer))]).rstrip()


def title(answers: Sequence[Answer]) -> str:
    return "Staffing plan" if answers[0].noun == "plan" else "Roster and service"


def _warnings(answer: Answer) -> list[str]:
    return [f"Warning: {text}" for text in answer.warnings]


def _parts(answer: Answer, by: str | None, bold: Emphasis) -> list[str]:
    shown = (table.text(bold) for table in _displays(answer, by))
    return list(filter(None, [*shown, paragraphs(totals.sentences(answer))]))


def _displays(answer: Answer, by: str | None) -> list[Display]:
    by_day = by == "day" or (by is None and tables.spans_days(answer))
    shown = [
        *(sheet.display() for sheet in answer.sheets),
        tables.by_day(answer) if by_day else tables.by_interval(answer),
        totals.table(answer),
    ]
    return [table for table in shown if table]


def _members(answer: Answer) -> dict[str, Any]:
    return {
        "assumptions": list(answer.assumptions),
        "warnings": list(answer.warnings),
        "totals": data.totals(answer),
        **{sheet.key: sheet.records() for sheet in answer.sheets},
        "days": data.days(answer),
        "intervals": records(data.intervals(answer)),
    }


def _document(
    answers: Sequence[Answer], several: bool, failures: Sequence[str], whole: bool
) -> Document:
    def sheets(answer: Answer) -> list[Sheet]:
        intervals = data.sheet("Intervals", data.intervals(answer))
        return [intervals, *data.summaries(answer), *answer.sheets] if whole else [intervals]

    kinds: dict[str, list[tuple[str, Sheet]]] = {}
    for answer in answers:
        for sheet in sheets(answer):
            kinds.setdefault(sheet.name, []).append((answer.name, sheet))
    names = [answer.name for answer in answers]
    return Document(
        title(answers),
        [stacked("queue", kind) if several else kind[0][1] for kind in kinds.values()],
        said_of(names, [totals.sentences(answer) for answer in answers]),
        said_of(names, [answer.assumptions for answer in answers]),
        [*failures, *said_of(names, [answer.warnings for answer in answers])],
    )
