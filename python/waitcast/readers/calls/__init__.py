"""Logs with a row for each call."""

from .layout import LogLayout
from .log import CallLog
from .reader import read_log

__all__ = ["CallLog", "LogLayout", "read_log"]
