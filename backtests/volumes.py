"""Each of a history's last dates is forecast from earlier ones, by `wc.backtest`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import waitcast as wc

from .tables import markdown

FILE = "bank-calls-5min.csv"
WORKBOOK = "card-services.xlsx"
# Each history's file, the dates judged, the longest lead, and how it is read.
HISTORIES: dict[str, tuple[str, int, int, dict[str, Any]]] = {
    "Bank": (FILE, 64, 28, {"interval": 1800}),
    "Card": ("card-services-30min.csv", 35, 28, {"year": 2025}),
    "Emergency": ("emergency-arrivals-hourly.csv", 364, 1, {}),
    **{
        f"Card {queue}, with daily totals": (WORKBOOK, 35, 1, {"queue": f"{queue} - Interval"})
        for queue in "ABCD"
    },
}


def run(path: Path) -> Iterator[str]:
    rows = []
    for name, (file, dates, days, reading) in HISTORIES.items():
        if not (source := path.with_name(file)).is_file():
            continue
        for lead in wc.backtest(source, dates=dates, days=days, holidays="US", **reading).accuracy:
            span = " to ".join(map(str, dict.fromkeys(lead[:2])))
            errors = (f"{100 * share:.1f}" for share in lead[2:6])
            rows.append([name, span, *errors, f"{lead.bias:+.1%}", f"{lead.coverage:.1%}"])
    header = ["History", "Days ahead", "WAPE", "Last four weeks", "WAPE of days", "Last four weeks"]
    yield markdown([*header, "Bias", "80% range covers"], rows)
