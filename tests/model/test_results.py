"""Results can be kept, sent to another process, printed and tabulated."""

import pickle

import numpy as np
import pytest

import waitcast as wc
from support.compare import MEASURES

QUEUE = wc.Queue([0, 30, 60, 90], [4.0, 6.5, 5.0], service_time=4.0, patience=5.0)


@pytest.fixture(scope="module")
def plan():
    return wc.staff(QUEUE, wc.ServiceLevel(0.8, within=1 / 3), wc.Occupancy(0.9))


@pytest.fixture(scope="module")
def wait(plan):
    return wc.wait(QUEUE, plan.servers, at=28.0, ahead=[3, 12])


def test_a_plan_survives_pickling(plan):
    copy = pickle.loads(pickle.dumps(plan))
    assert copy.targets == plan.targets
    assert copy.to_pandas().equals(plan.to_pandas())


def test_a_wait_survives_pickling(wait):
    copy = pickle.loads(pickle.dumps(wait))
    np.testing.assert_array_equal(copy.actual.sf(2.0), wait.actual.sf(2.0))


def test_results_cannot_be_changed(plan):
    for owner, name in [(plan, "servers"), (plan.performance, "asa"), (plan.targets[0], "goal")]:
        with pytest.raises(AttributeError):
            setattr(owner, name, 0)
    for array in (plan.servers, plan.met, *(getattr(plan.performance, name) for name in MEASURES)):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_result_names_its_method(plan, wait):
    for result in (plan.performance, wait):
        assert (result.method, result.approximate) == ("exact", False)


def test_frames_have_a_row_for_each_interval_or_customer(plan, wait):
    frame = plan.to_pandas()
    for name in ("servers", *MEASURES):
        np.testing.assert_array_equal(frame[name], getattr(plan.performance, name))
    np.testing.assert_allclose(wait.to_pandas()["mean"], wait.mean())


def test_results_print_their_figures(plan, wait):
    level = f"{np.floor(1000 * plan.performance.overall.service_level) / 10}%"
    for result, figure in [
        (plan, level),
        (plan.performance, level),
        (wait, f"{wait.mean()[1]:.4g}"),
    ]:
        assert figure in repr(result)
        assert figure in result._repr_html_()


def test_a_long_result_prints_short():
    result = wc.evaluate(wc.Queue(np.arange(501), 2.0, service_time=1.0), 4, within=0.1)
    assert len(repr(result).splitlines()) < 20


def test_a_target_prints_as_it_is_written():
    assert repr(wc.ServiceLevel(0.8, 20)) == "ServiceLevel(goal=0.8, within=20.0)"
    daily = wc.Asa(9, over="horizon", days=[24], chance=0.9)
    assert repr(daily) == "Asa(limit=9.0, over='horizon', days=(24.0,), chance=0.9)"


def test_a_plan_for_the_horizon_claims_nothing_of_each_interval():
    queue = wc.Queue([0, 30, 60, 90], [4.0, 6.5, 5.0], 4.0, patience=5.0)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0.3, over="horizon"))
    assert repr(plan).startswith("Plan (exact): every target is met.")


def test_erlang_says_when_it_ignores_a_distribution():
    queue = wc.Queue([0, 1], 1.0, wc.LogNormal(1, 2))
    assert "only the means" in repr(wc.evaluate(queue, 3, within=1, method="erlang-c"))
    assert not wc.evaluate(queue.replace(service_time=1), 3, within=1, method="erlang-c").caveats


def test_an_option_of_another_method_names_that_method():
    with pytest.raises(wc.InputError) as caught:
        wc.staff(wc.Queue([0, 1], 1.0, 1.0), wc.Asa(1), method="exact", refine=False)
    assert [each.value for each in caught.value.note.values["takers"].items] == ["isa"]
