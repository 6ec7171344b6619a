"""Chat, as if the chats were always spread evenly over the servers."""

import numpy as np

from ...model.arrivals import Arrivals
from ...model.assembly import performance_of
from ...model.notes import Note, assumption
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.threshold import Threshold
from ...model.waits import Wait
from ..averaging import over_volumes
from ..progress import Progress
from . import priorities

_METHOD = "even-spread"
_APPROXIMATE = assumption(
    "chats-spread-evenly",
    "Chats are taken to be spread evenly over the {#servers} at all times. Really each stays where "
    "it began, so waits may be somewhat longer. For the real routing, use {@method=simulation}.",
)


def evaluate(scenario: Scenario, threshold: Threshold, progress: Progress) -> Performance:
    notes = _notes(scenario)

    def solve(known: Scenario, reporting: Progress = None) -> Performance:
        (tally,) = priorities.tallies(known, threshold, reporting)
        return performance_of(
            tally,
            known.queue,
            known.servers,
            threshold,
            _METHOD,
            approximate=bool(notes),
            notes=notes,
        )

    return over_volumes(solve, scenario, progress)


def wait(scenario: Scenario, arrivals: Arrivals) -> Wait:
    # While somebody waits every server is full, so the spread does not matter.
    notes = _notes(scenario) if arrivals.ahead is None else ()
    law = priorities.OvertakingLaw(scenario, arrivals)
    return Wait(law, arrivals, scenario.queue.patience, _METHOD, bool(notes), notes)


def _notes(scenario: Scenario) -> tuple[Note, ...]:
    """Who holds which chat matters only with a slowdown, or where somebody's shift ends."""
    servers = scenario.servers
    leaving = np.roll(servers, 1) - servers if scenario.leaving is None else scenario.leaving
    shifts_end = (leaving[0 if scenario.start == "periodic" else 1 :] > 0).any()
    return (_APPROXIMATE,) if scenario.queue.slowdown or shifts_end else ()
