"""Calibration finds what a simulated history was made with."""

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT


@pytest.mark.parametrize(("patience", "shrinkage"), [(90, 0.2), (400, 0.35)])
def test_patience_and_shrinkage_are_found(makers, saved, patience, shrinkage):
    rows = list(makers.served_history(np.random.default_rng(4), 6, patience, shrinkage))
    fit = wc.calibrate(saved(makers.SERVED_HEADER, rows), until="2026-02-01")
    assert fit.patience == pytest.approx(patience, rel=0.2)
    assert fit.shrinkage == pytest.approx(shrinkage, abs=0.02)
    level, later = fit.service_level, ~fit.to_pandas()["fitted"]
    assert level.error == pytest.approx(np.abs(level.predicted - level.actual)[later].mean())
    assert level.error < level.baseline_error


def test_later_service_has_no_say_in_its_prediction(makers, saved):
    rows = list(makers.served_history(np.random.default_rng(5), 3, 180, 0.3))
    worse = [(*row[:4], "10%", 40, row[6]) for row in rows[200:]]
    usual, other = (
        wc.calibrate(saved(makers.SERVED_HEADER, each), until="2026-01-18")
        for each in (rows, rows[:200] + worse)
    )
    assert usual.patience == other.patience
    np.testing.assert_allclose(usual.service_level.predicted, other.service_level.predicted)
    assert (other.available_hours < 0.9 * usual.available_hours).tolist() == [False] * 10 + [
        True
    ] * 5


@pytest.mark.parametrize(
    ("name", "code"), [("history.csv", "no-outcomes"), ("calls.csv", "calibrating-a-log")]
)
def test_what_cannot_be_calibrated(name, code):
    with pytest.raises(wc.InputError) as error:
        wc.calibrate(ROOT / "examples" / name)
    assert error.value.note.code == code


def test_rows_are_not_merged_and_it_says_so():
    with pytest.raises(wc.InputError) as error:
        wc.calibrate(ROOT / "examples" / "half-year.csv", interval=3600)
    assert error.value.note.setting == "interval"
