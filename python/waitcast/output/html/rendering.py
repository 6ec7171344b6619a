"""A page's content through its template."""

from functools import cache
from pathlib import Path

import jinja2

from ... import __version__
from .. import Document
from . import drawing
from .content import Page, Section, Table


def render(page: Page) -> str:
    return _template().render(
        page=page, drawn=drawing.drawn, cells=drawing.cells, version=__version__
    )


def plain_page(document: Document) -> str:
    """A page of tables alone."""
    section = Section(
        lines=document.lines,
        warnings=document.warnings,
        details=[Table(sheet.name, sheet.display()) for sheet in document.sheets],
        assumptions=document.assumptions,
    )
    return render(Page(document.title, "", [section]))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("page.html")
