"""Logs with a row for each call."""

from .layout import LogLayout, is_log, is_log_header
from .log import CallLog
from .reader import read_log

__all__ = ["CallLog", "LogLayout", "is_log", "is_log_header", "read_log"]
