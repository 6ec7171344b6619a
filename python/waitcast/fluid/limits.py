"""What the models built on a `Queue` cannot treat, and what they say of themselves."""

from ..model.errors import InputError
from ..model.notes import Note, assumption
from ..model.queue import Queue, has_two_patiences, is_exponential
from ..model.scenario import check_queue

PRE_EMPTS = assumption(
    "pre-empts", "{#Servers} pre-empt at a shift's end, whatever the queue's {@shift_end}."
)


def check_markovian(queue: Queue, subject: str) -> None:
    check_queue(queue)
    if not is_exponential(queue):
        raise InputError.of(
            "cannot-treat",
            "{subject} needs exponential times, and this queue has {distribution}. Give the "
            "plain mean.",
            subject=subject,
            distribution=repr(queue.service_distribution or queue.patience_distribution),
        )
    if queue.redials or queue.concurrency > 1 or queue.slowdown:
        raise InputError.of(
            "cannot-treat",
            "{subject} reads no redials, {@concurrency} or {@slowdown} from the queue. Leave them "
            "out, or use waitcast.evaluate.",
            subject=subject,
        )
    if queue.forecast_error:
        raise InputError.of(
            "cannot-treat",
            "{subject} takes the arrival rates as known, and this queue has a {@forecast_error}. "
            "Leave the error out.",
            subject=subject,
        )


def check_one_patience(queue: Queue, subject: str) -> None:
    if has_two_patiences(queue):
        raise InputError.of(
            "cannot-treat",
            "{subject} gives every waiting customer the same patience. Leave out "
            "{@preempted_patience}.",
            subject=subject,
        )


def check_no_capacity(queue: Queue, subject: str | Note) -> None:
    if queue.capacity is not None:
        raise InputError.of(
            "cannot-treat",
            "{subject} needs unlimited room to wait. Leave out {@capacity}.",
            subject=subject,
        )
