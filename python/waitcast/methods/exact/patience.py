"""Any patience, with exponential service: the offered wait, solved on ever finer grids."""

from dataclasses import replace

from ... import _core
from ...model import checks
from ...model.assembly import performance_of
from ...model.distributions import core_law
from ...model.errors import InputError
from ...model.notes import Note, finding, warning
from ...model.results import Performance
from ...model.scenario import Scenario
from ...model.tally import Tally
from ...model.threshold import Threshold
from .. import core
from ..averaging import over_volumes
from ..progress import Progress

_FINEST, _COARSEST = 1e-6, 1e-2


def evaluate(
    scenario: Scenario, threshold: Threshold, progress: Progress, *, accuracy: float = 1e-4
) -> Performance:
    accuracy = checks.one("accuracy", checks.numbers("accuracy", accuracy))
    if not _FINEST <= accuracy <= _COARSEST:
        raise InputError.of(
            "bad-accuracy",
            "{@accuracy} is {given:g}. It is the largest error in a share, from {least:g} to "
            "{most:g}.",
            given=accuracy,
            least=_FINEST,
            most=_COARSEST,
        )
    law = core_law(scenario.queue.patience_distribution)
    errors = []

    def solve(known: Scenario, reporting: Progress = None) -> Performance:
        table, error = _core.patience.evaluate(
            core.schedule(known), law, core.threshold(threshold), accuracy, reporting
        )
        errors.append(error)
        return performance_of(
            Tally.of(table), known.queue, known.servers, threshold, "exact", error_estimate=error
        )

    result = over_volumes(solve, scenario, progress)
    error = max(errors)
    of_averaging = (result.error_estimate or 0) if scenario.queue.forecast_error else 0
    notes = (*result.notes, _accuracy(error, accuracy))
    return replace(result, error_estimate=error + of_averaging, notes=notes)


def _accuracy(error: float, accuracy: float) -> Note:
    if error <= accuracy:
        return finding(
            "grid-error",
            "This patience was solved on a grid. The grid's error is estimated at {error:.1e}.",
            error=error,
        )
    return warning(
        "grid-not-converged",
        "This patience was solved on a grid, and a finer one would take too long. Its estimated "
        "error of {error:.1e} is above the {@accuracy} of {accuracy:g}. To check it, use "
        "{@method=simulation}.",
        error=error,
        accuracy=accuracy,
    )
