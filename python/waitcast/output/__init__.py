"""From any result to a table to read, CSV, JSON, a workbook, a page, a data frame or a plot.

A view (`views/`) presents a result as a `Report`, and a renderer (`formats/`) lays that out.
"""

from .entry import plot, render, report_of, report_of_command, stylesheet, to_pandas, write

__all__ = ["plot", "render", "report_of", "report_of_command", "stylesheet", "to_pandas", "write"]
