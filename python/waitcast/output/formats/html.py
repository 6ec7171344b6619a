"""A report as a page: no script, no network, and charts as inline SVG."""

from functools import cache, partial
from pathlib import Path
from typing import Any

import jinja2

from ... import __version__
from ...model.notes import ForecastSpelling, Spelling
from ..report import Report
from ..styles import spelled
from . import svg

_FOLDER = Path(__file__).parent


class _PageSpelling(Spelling):
    """For a reader who has neither flags nor keywords."""

    def __init__(self, spelling: Spelling) -> None:
        self.words, self._spelling = spelling.words, spelling

    def setting(self, name: str, value: object) -> str:
        words = " ".join(map(self.word, name.split("_")))
        if isinstance(self._spelling, ForecastSpelling) and not isinstance(value, str | None):
            from ...planning.settings import BY_NAME

            value = BY_NAME[name].kind.spell(value) if name in BY_NAME else value
        return f"“{words}”" if value is None else f"“{words}: {value}”"

    def pointer(self, name: str) -> str:
        return ""

    def time(self, length: float) -> str:
        return self._spelling.time(length)


def html(report: Report[Any], form: str, spelling: Spelling) -> str:
    """As a whole "html" page, a "fragment" for another page, or tables for a "notebook"."""
    if form != "notebook":
        spelling = _PageSpelling(spelling)
    template = {"html": "page.html", "fragment": "report.html", "notebook": "notebook.html"}[form]
    return (
        _environment()
        .get_template(template)
        .render(
            report=report,
            spelling=spelling,
            spell=partial(spelled, spelling=spelling),
            svg=svg,
            version=__version__,
        )
    )


@cache
def _environment() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
