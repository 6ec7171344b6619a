"""What the models built on a `Queue` cannot treat, and what they say of themselves."""

from ..model.errors import InputError
from ..model.queue import Queue
from ..model.scenario import check_queue

PRE_EMPTS = "Servers pre-empt at a shift's end, whatever the queue's shift_end."


def check_markovian(queue: Queue, subject: str) -> None:
    check_queue(queue)
    if not queue._is_exponential:
        raise InputError(
            f"{subject} needs exponential times, and this queue has "
            f"{queue.service_distribution or queue.patience_distribution!r}. Give the plain mean."
        )
    if queue.forecast_error:
        raise InputError(
            f"{subject} takes the arrival rates as known, and this queue has a forecast_error. "
            "Leave the error out."
        )


def check_one_patience(queue: Queue, subject: str) -> None:
    if queue.preempted_patience not in (None, queue.patience or float("inf")):
        raise InputError(
            f"{subject} gives every waiting customer the same patience. Leave out "
            "preempted_patience."
        )


def check_no_capacity(queue: Queue, subject: str) -> None:
    if queue.capacity is not None:
        raise InputError(f"{subject} needs unlimited room to wait. Leave out capacity.")
