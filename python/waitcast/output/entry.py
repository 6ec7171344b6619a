"""The way in: any result, to any format."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.errors import InputError, require_extra
from ..model.notes import Listed, Spelling, lineage
from . import files
from .formats import text
from .report import Report
from .views import view_of

if TYPE_CHECKING:
    from ..planning.outcome import Outcome
    from ..planning.study import Study


def report_of(result: Any, **options: Any) -> Report[Any]:
    """The report of a result, of a list of queues' results, or of named scenarios.

    The options are the fields of its view. A report passes through.
    """
    return result if isinstance(result, Report) else view_of(result)(result, **options)


def report_of_command(study: "Study", outcome: "Outcome", **options: Any) -> Report[Any]:
    """The same for what a command gave."""
    result, failures = outcome
    return report_of(result, by=study.by, command=study, failures=failures, **options)


def render(
    result: Any,
    format: str,
    spelling: Spelling | None = None,
    bold: Callable[[str], str] = str,
    **options: Any,
) -> str | bytes:
    """A result's report in one format. Only a workbook is bytes.

    Args:
        result: As for `report_of`, which also takes the `options`.
        format: "table", "csv", "json", "xlsx" or "html", as in files; "totals", the table in
            brief; "fragment", the page's body without any style or script; "repr" or "notebook".
        spelling: How the notes name settings. A page names no flag in any case.
        bold: What makes the headings of a text table stand out.
    """
    report = report_of(result, **options)
    spelling = _spelling_of(report, spelling)
    if format in ("table", "totals"):
        tables = report.tables() if format == "table" else report.totals()
        return text.document(tables, report.findings(), spelling, bold)
    if format == "repr":
        return text.printed(report, spelling)
    # Each other renderer loads only when it is asked for.
    if format == "csv":
        from .formats.data import csv_text

        return csv_text(next(report.data()))
    if format == "json":
        from .formats.data import json_object, json_text

        return json_text(json_object(report, spelling))
    if format == "xlsx":
        from .formats.workbook import workbook

        return workbook(report, spelling)
    from .formats.html import html

    return html(report, format, spelling)


def write(
    result: Any,
    path: str | os.PathLike[str],
    format: str | None = None,
    spelling: Spelling | None = None,
    **options: Any,
) -> None:
    """Write a result's report, by default in the format of the name's extension."""
    if not isinstance(path, str | os.PathLike):
        template = "path must name a file, not be a {kind}."
        raise InputError.of("not-a-path", template, kind=type(path).__name__)
    file, report = Path(path), report_of(result, **options)
    files.check_destination(file, {Path(lineage(source)[0]) for source in report.sources()})
    format = format or files.format_of(file)
    content = render(report, format, spelling)
    if format == "csv" and isinstance(content, str) and not content.isascii():
        content = "\ufeff" + content  # Without this mark, Excel misreads UTF-8.
    files.write_whole(file, content)


def plot(result: Any, axes: Any = None, **options: Any) -> Any:
    """Draw a result's charts with Matplotlib, and return the axes."""
    from .formats.plots import draw

    report = report_of(result, **options)
    return report.returned_axes(draw(report.charts(), axes, _spelling_of(report)))


def to_pandas(result: Any, by: str | None = None) -> Any:
    """The first table, or the one with a row for each `by`."""
    report, choices = report_of(result, by=by), []
    by = by or report.frame
    for table in report.data():
        choices.append(table.key.removesuffix("s"))
        if by is None or by == choices[-1]:
            return require_extra("pandas", "pandas").DataFrame(dict(table.columns))
    raise InputError.of(
        "unknown-table",
        "by is {given}. Choose {choices}.",
        given=repr(by),
        choices=Listed([f'"{choice}"' for choice in choices], "or"),
    )


def stylesheet() -> str:
    """The rules for a "fragment". All of them keep to its element, of class "report"."""
    return (Path(__file__).parent / "formats" / "report.css").read_text("utf-8")


def _spelling_of(report: Report[Any], spelling: Spelling | None = None) -> Spelling:
    """A front end's spelling, by default Python's, with the words that suit the report."""
    return (spelling or report.spelling).worded(report.study.words if report.study else None)
