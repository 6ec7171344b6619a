"""Logs with a row for each call."""

from .counts import CallCounts, count_calls
from .layout import LogLayout
from .reader import CallLog, read_log

__all__ = ["CallCounts", "CallLog", "LogLayout", "count_calls", "read_log"]
