"""Four queues are calibrated to April and May, and their June is predicted."""

from collections.abc import Iterator
from pathlib import Path

import waitcast as wc
from waitcast.model.wording import describe_duration

from .tables import markdown

FILE = "card-services.xlsx"
LAST_FITTED = "2025-05-31"


def run(path: Path) -> Iterator[str]:
    rows = []
    for queue in "ABCD":
        fit = wc.calibrate(path, queue=f"{queue} - Interval", until=LAST_FITTED)
        assert fit.patience is not None
        shrinkage = "unknown" if fit.shrinkage is None else f"{fit.shrinkage:.0%}"
        measures = fit.service_level, fit.abandonment, fit.abandonment_given_service
        errors = (f"{100 * each.error:.2f} / {100 * each.baseline_error:.2f}" for each in measures)
        rows.append([queue, describe_duration(fit.patience), shrinkage, *errors])
    header = ["Service level", "Abandonment", "Abandonment, given the service level"]
    yield "The mean absolute error of a June date, in points: the model / a constant ratio."
    yield markdown(["Queue", "Patience", "Shrinkage", *header], rows)
