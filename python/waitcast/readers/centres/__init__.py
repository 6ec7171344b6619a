"""The files that describe a centre: its groups of agents, and its queues."""

from .groups import GroupRow, read_groups
from .named_rows import matching_name
from .queues import read_queues

__all__ = ["GroupRow", "matching_name", "read_groups", "read_queues"]
