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
from ..progress import Progress
from .any_volume import over_volumes

_FINEST, _COARSEST = 1e-6, 1e-2


def evaluate(
    scenario: Scenario, threshold: Threshold, progress: Progress, *, tolerance: float = 1e-4
) -> Performance:
    tolerance = checks.one("tolerance", checks.numbers("tolerance", tolerance))
    if not _FINEST <= tolerance <= _COARSEST:
        raise InputError.of(
            "bad-tolerance",
            "{@tolerance} is {given:g}. It is the largest error in a share, from {least:g} to "
            "{most:g}.",
            given=tolerance,
            least=_FINEST,
            most=_COARSEST,
        )
    law = core_law(scenario.queue.patience_distribution)
    errors = []

    def solve(known: Scenario, reporting: Progress = None) -> Performance:
        table, error = _core.patience.evaluate(
            core.schedule(known), law, core.threshold(threshold), tolerance, reporting
        )
        errors.append(error)
        return performance_of(
            Tally.of(table), known.queue, known.servers, threshold, "exact", error_estimate=error
        )

    result = over_volumes(solve, scenario, progress)
    error = max(errors)
    of_averaging = (result.error_estimate or 0) if scenario.queue.forecast_error else 0
    notes = (*result.notes, _accuracy(error, tolerance))
    return replace(result, error_estimate=error + of_averaging, notes=notes)


def _accuracy(error: float, tolerance: float) -> Note:
    if error <= tolerance:
        return finding(
            "grid-error",
            "This patience was solved on a grid. The grid's error is estimated at {error:.1e}.",
            error=error,
        )
    return warning(
        "grid-not-converged",
        "This patience was solved on a grid, and a finer one would take too long. Its estimated "
        "error of {error:.1e} is above the {@tolerance} of {tolerance:g}. To check it, use "
        "{@method=simulation}.",
        error=error,
        tolerance=tolerance,
    )
