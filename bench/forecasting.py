"""`forecast` from a year of half-hours, and from four years."""

from functools import partial

import numpy as np

import waitcast as wc

from .report import Row, duration
from .timing import best_times

YEARS = 4
MOST_SECONDS, MOST_GROWTH = 3, 6


def history(years):
    random, days = np.random.default_rng(0), 365 * years
    shape = 5 + 100 * np.exp(-((np.arange(48) - 26) ** 2) / 100)
    level = np.exp(random.normal(0, 0.005, days).cumsum() + random.normal(0, 0.04, days))
    calls = random.poisson(np.outer(level, shape)).ravel()
    return wc.Forecast("2022-01-03 00:00", calls, 240, interval=1800)


def run():
    forecasts = [partial(wc.forecast, history(years), holidays="US") for years in (1, YEARS)]
    short, long = best_times(*forecasts, rounds=3)
    yield Row(
        "`forecast`, 28 days from a year of half-hours",
        duration(short),
        "",
        "",
        f"at most {MOST_SECONDS} s",
        short <= MOST_SECONDS,
    )
    yield Row(
        f"`forecast`, from {YEARS} years",
        duration(long),
        f"one year: {duration(short)}",
        f"{long / short:.1f} times",
        f"at most {MOST_GROWTH} times",
        long <= MOST_GROWTH * short,
    )
