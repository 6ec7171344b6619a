"""Logs with a row for each call."""

from .layout import LogLayout
from .reader import CallLog, read_log

__all__ = ["CallLog", "LogLayout", "read_log"]
