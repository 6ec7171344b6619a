"""Whether the number in system alone decides a wait."""

import math

from ..model.queue import Queue


def counts_displaced(queue: Queue) -> bool:
    """Whether displaced customers leave at a rate of their own, and so must be counted apart."""
    same_patience = queue.preempted_patience in (None, queue.patience or math.inf)
    return queue.shift_end == "handoff" or (queue.shift_end == "preempt" and not same_patience)
