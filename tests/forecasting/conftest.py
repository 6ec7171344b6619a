import csv
import datetime
import runpy
from types import SimpleNamespace

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT


@pytest.fixture(scope="session")
def makers():
    return SimpleNamespace(**runpy.run_path(str(ROOT / "tools" / "make_history_samples.py")))


@pytest.fixture
def saved(tmp_path):
    """Writes text, or a header and rows, and gives the path."""

    def save(content, rows=None):
        path = tmp_path / "past.csv"
        if rows is None:
            path.write_text(content, encoding="utf-8")
        else:
            with path.open("w", newline="") as file:
                csv.writer(file).writerows([content, *rows])
        return path

    return save


@pytest.fixture
def simulated_log(makers, saved):
    """A log of four-hour days with known parameters."""

    def simulate(duties, calls=36, days=42, aht=240, patience=300, aht_cv=1.0):
        random, rows = np.random.default_rng(7), []
        for day in range(days):
            opens = makers.MONDAY + datetime.timedelta(days=day, hours=8)
            rows += makers.day_of_calls(random, opens, [calls] * 8, duties, aht, patience, aht_cv)
        return saved(makers.LOG_HEADER, rows)

    return simulate


@pytest.fixture
def made_up():
    """Makes a history of hours from Monday 2026-01-05, with Poisson counts about `rates`."""

    def make(rates, aht=240, seed=0, first_hour=8, **keywords):
        days, hours = np.shape(rates)
        offsets = first_hour + 24 * np.arange(days)[:, None] + np.arange(hours)
        starts = np.datetime64("2026-01-05T00") + offsets.astype("m8[h]")
        calls = np.random.default_rng(seed).poisson(rates)
        aht = np.broadcast_to(aht, calls.shape).ravel()
        return wc.Forecast(starts.ravel(), calls.ravel(), aht, interval=3600, **keywords)

    return make
