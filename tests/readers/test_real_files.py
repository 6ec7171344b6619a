"""Real exports, which cannot be redistributed: these tests skip without them."""

import numpy as np
import pytest

import waitcast as wc
from support.shared import SHARED, needs_shared
from waitcast.model.forecast import stated_in

pytestmark = needs_shared


@pytest.mark.parametrize(
    ("name", "aht", "rows", "interval", "openings", "filled"),
    [
        ("forecast-15min.csv", None, 2976, 900, 1, 0),
        ("card-services-30min.csv", None, 91 * 48, 1800, 1, 373),
        ("bank-calls-5min.csv", 240, 164 * 169, 300, 164, 0),
        ("emergency-arrivals-hourly.csv", 10800, 41640, 3600, 1, 0),
        ("service-desk-hourly.csv", None, 365 * 24, 3600, 1, 350),
    ],
)
def test_reads_as_it_is(name, aht, rows, interval, openings, filled):
    forecast = wc.read_forecast(SHARED / "data" / name, aht=aht)
    assert (len(forecast), forecast.interval) == (rows, interval)
    assert (len(forecast.openings), forecast.filled.sum()) == (openings, filled)
    assert np.isfinite(forecast.calls).all()
    assert (stated_in(forecast).sign_of_history is None) == name.startswith("forecast")


def test_reads_the_workbook_as_it_is():
    queues = wc.read_forecasts(SHARED / "data" / "card-services.xlsx")
    assert list(queues) == [f"{letter} - Interval" for letter in "ABCD"]
    first, same = (
        queues["A - Interval"],
        wc.read_forecast(SHARED / "data" / "card-services-30min.csv"),
    )
    assert first.start == same.start
    np.testing.assert_allclose([first.calls, first.aht], [same.calls, same.aht])
    assert any('"A - Daily"' in line and '"Definitions"' in line for line in first.assumptions)
