"""Results that a release pickled load and give what they gave, and `caveats` can be replaced."""

import dataclasses
import pickle
import subprocess
import sys

import pytest

import waitcast as wc
from support import released_pickles
from support.released import differences
from support.released_pickles import QUEUE, RESULTS, SERVERS, figures

pytest.importorskip("numpy._core.multiarray", reason="The pickles are from NumPy 2.")

RECORDED = released_pickles.recorded()


@pytest.mark.parametrize("name", RESULTS)
def test_a_pickle_gives_what_it_gave(name):
    stored, promised = RECORDED[name]
    result = pickle.loads(stored)
    assert list(differences(promised, figures(result))) == []
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)
    shown = " ".join(repr(result).split())
    assert all(caveat in shown for caveat in getattr(result, "caveats", ()))


@pytest.mark.parametrize("name", ["delay", "redial plan", "profit", "forecast"])
def test_a_pickle_of_a_moved_class_loads_before_any_import(name):
    stored, promised = RECORDED[name]
    program = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__)"
    run = subprocess.run([sys.executable, "-c", program], input=stored, capture_output=True)
    assert run.stdout.decode().strip() == promised["attributes"]["type"], run.stderr


@pytest.mark.parametrize("name", ["forecast", "forecast, clocks going back"])
def test_a_pickled_forecast_is_staffed_as_its_file_is(name):
    stored, read = pickle.loads(RECORDED[name][0]), RESULTS[name]()
    assert type(stored) is wc.Forecast
    assert stored.openings == read.openings
    assert repr(wc.staff_forecast(stored)) == repr(wc.staff_forecast(read))


@pytest.mark.parametrize("name", ["performance, Erlang C", "moments", "delay", "redial plan"])
def test_caveats_can_be_replaced(name):
    result = pickle.loads(RECORDED[name][0])
    result = getattr(result, "performance", result)
    changed = dataclasses.replace(result, caveats=(*result.caveats, "A {holiday}."))
    assert type(changed) is type(result)
    assert changed.caveats == (*result.caveats, "A {holiday}.")
    assert "A {holiday}." in repr(changed)
    assert dataclasses.replace(changed, caveats=()).notes == ()
    assert dataclasses.replace(changed, seed=3).caveats == changed.caveats


def test_a_caveat_that_stays_keeps_its_note():
    wait = wc.wait(QUEUE, SERVERS, at=0.5, method="diffusion")
    codes = [note.code for note in wait.notes]
    wait.caveats += ("Mine.",)
    assert codes
    assert [note.code for note in wait.notes] == [*codes, "caveat"]
