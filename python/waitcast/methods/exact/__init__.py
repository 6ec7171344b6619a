"""The exact method: the queue's forward equations, solved to 1e-8."""

from .judging import evaluate
from .staffing import search, staff

__all__ = ["evaluate", "search", "staff"]
