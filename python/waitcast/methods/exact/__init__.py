"""The exact method: the queue's forward equations, solved to 1e-8."""

from .judging import evaluate
from .staffing import staff

__all__ = ["evaluate", "staff"]
