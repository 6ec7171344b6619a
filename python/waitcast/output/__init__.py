"""From any result to a table to read, CSV, JSON, a workbook, a page, a data frame or a plot.

A view (`views/`) presents a result as a `Report`, and a renderer (`formats/`) lays that out.
"""

from .document import Document
from .entry import plot, render, report_of, spelling_of, to_pandas, write
from .files import FORMATS, check_destination, format_of, save, write_whole
from .sheet import Sheet, Style
from .text import csv_text, json_text

__all__ = [
    "FORMATS",
    "Document",
    "Sheet",
    "Style",
    "check_destination",
    "csv_text",
    "format_of",
    "json_text",
    "plot",
    "render",
    "report_of",
    "save",
    "spelling_of",
    "to_pandas",
    "write",
    "write_whole",
]
