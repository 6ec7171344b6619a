"""One self-contained page: no script, no network, and charts as inline SVG."""

from .content import Chart, HeatMap, Page, Section, Series, Table, Tile
from .rendering import plain_page, render

__all__ = [
    "Chart",
    "HeatMap",
    "Page",
    "Section",
    "Series",
    "Table",
    "Tile",
    "plain_page",
    "render",
]
