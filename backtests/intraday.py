"""Each of a history's last dates is forecast a day ahead, and updated from its own morning."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

import waitcast as wc
from waitcast.forecasting.dated import basis_of
from waitcast.forecasting.update import updated
from waitcast.model.calendar import DAY, HOUR

from .tables import markdown

FILE = "bank-calls-5min.csv"
HISTORIES: dict[str, tuple[str, int, dict[str, Any]]] = {
    "Bank, five minutes": (FILE, 64, {}),
    "Card, half-hours": ("card-services-30min.csv", 35, {"year": 2025}),
}
NOON = 12 * HOUR
UPDATES = (
    "A day ahead",
    "Counts to 10:00",
    "Counts to noon",
    "To noon, from the forecast's file alone",
    "Scaled by the morning's ratio",
)


def run(path: Path) -> Iterator[str]:
    columns = {}
    for name, (file, dates, reading) in HISTORIES.items():
        if (source := path.with_name(file)).is_file():
            history = wc.read_forecast(source, aht=240, **reading)
            days = np.unique(history.times // DAY)[-dates:].tolist()
            misses = np.hstack([afternoon_misses(history, day) for day in days])
            columns[name] = np.sqrt(np.nanmean(misses**2, axis=1))
    rows = (
        [name, *(f"{rmse[at]:.2f}" for rmse in columns.values())] for at, name in enumerate(UPDATES)
    )
    yield markdown(["RMSE from noon on", *columns], rows)


def afternoon_misses(history: wc.Forecast, day: int) -> np.ndarray:
    """For each of `UPDATES`, the forecast less the real count, in each row from noon on."""
    date = str(np.datetime64(day, "D"))
    forecast = wc.forecast(
        history,
        start=date,
        days=1,
        until=str(np.datetime64(day - 1, "D")),
        holidays="US",
        interval=history.interval,
    )
    rows = np.searchsorted(history.times, forecast.times)
    real = np.where(history.filled, np.nan, history.calls)[rows]
    clocks, expected, error = forecast.times % DAY, forecast.calls, forecast.forecast_error[0]
    past = (misses := basis_of(forecast).misses) and misses.at(clocks)
    morning = (clocks < NOON) & ~np.isnan(real)
    versions = (
        expected,
        updated(clocks, expected, np.where(clocks < 10 * HOUR, real, np.nan), error, past).calls,
        updated(clocks, expected, np.where(morning, real, np.nan), error, past).calls,
        updated(clocks, expected, np.where(morning, real, np.nan), error).calls,
        expected * (real[morning].sum() / expected[morning].sum() if morning.any() else 1),
    )
    return (np.array(versions) - real)[:, clocks >= NOON]
