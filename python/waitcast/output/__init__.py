"""From results to files: a table to read, CSV, JSON, a workbook or a page.

A result that is a few plain tables is a `Document` of `Sheet`s, which renders in every format.
"""

from .document import Document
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
    "save",
    "write_whole",
]
