"""Many queues at once: in order, in bounded memory, on threads or on any executor."""

from .entry import evaluate_many, staff_many
from .stream import Failure

__all__ = ["Failure", "evaluate_many", "staff_many"]
