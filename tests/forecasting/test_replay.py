"""A call log, replayed through the predictor."""

import json

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast.cli import main

CALLS = ROOT / "examples" / "calls.csv"


def test_a_prediction_knows_nothing_of_later_calls():
    whole, early = wc.replay(CALLS), wc.replay(CALLS, until="2026-01-12")
    count = early.wait.size
    assert 200 < count < whole.wait.size
    assert np.array_equal(early.bounds[0.8], whole.bounds[0.8][:count])
    assert whole.coverage[0.8] == pytest.approx(0.8, abs=0.04)


@pytest.mark.parametrize("extension", ["csv", "json", "xlsx", "html"])
def test_the_command_writes_each_format(tmp_path, extension):
    path = tmp_path / f"replay.{extension}"
    assert main(["replay", str(CALLS), "-o", str(path)]) == 0
    if extension == "json":
        everybody = json.loads(path.read_text())["coverage"][0]
        assert everybody["within_80"] == pytest.approx(wc.replay(CALLS).coverage[0.8], abs=1e-4)
    if extension == "html":
        assert path.read_text(encoding="utf-8").count("<svg") >= 2


@pytest.mark.parametrize(
    ("name", "keywords", "code"),
    [
        ("history.csv", {}, "needs-log"),
        ("calls.csv", {"head_start": {"vip": 90}}, "head-start-unknown"),
        ("calls.csv", {"until": "2026-01-05"}, "too-few-waits"),
    ],
)
def test_refusals(name, keywords, code):
    with pytest.raises(wc.InputError) as error:
        wc.replay(CALLS.with_name(name), **keywords)
    assert error.value.note.code == code
