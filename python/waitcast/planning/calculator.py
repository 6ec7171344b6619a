"""One steady load: the agents that it needs, and the service with a few more or fewer."""

from typing import NamedTuple

from ..model.errors import InputError
from .queues import QueueJobs
from .scoring import Scoring
from .staffing import Staffing
from .study import Study
from .work_plan import WorkPlan

_EITHER_SIDE = 4


class Calculation(NamedTuple):
    plan: WorkPlan
    nearby: dict[int, WorkPlan | None]
    """By the agents on the phones. None where the queue would grow without end."""


def calculate(study: Study) -> Calculation:
    """For a study of "staff" that has the load."""
    [plan] = QueueJobs(Staffing, study, None, "csv").run()
    needed = int(plan.agents[0])
    scoring = study.for_job("evaluate").replace(shrinkage=None, absent=None, start="steady")
    nearby: dict[int, WorkPlan | None] = {}
    for agents in range(max(1, needed - _EITHER_SIDE), needed + _EITHER_SIDE + 1):
        try:
            [job] = QueueJobs(Scoring, scoring.replace(agents=agents), None).jobs.values()
            nearby[agents] = job.run(format="csv")
        except InputError as error:
            if error.note.code != "no-regime":
                raise
            nearby[agents] = None
    return Calculation(plan, nearby)
