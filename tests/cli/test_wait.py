"""`waitcast wait`."""

import math

import pytest

import waitcast as wc


def test_at_constant_staffing_the_wait_is_a_sum_of_exponentials(run):
    potential = run("wait --ahead 12 --agents 30 --aht 4min --format json").json["potential"]
    assert (potential["mean"], potential["std"]) == pytest.approx((13 * 8, math.sqrt(13) * 8))


def test_first_in_line_races_one_agent(run):
    flags = "--ahead 0 --agents 1 --aht 1min --patience 3min --within 1:00"
    outcome = run(f"wait {flags} --format csv")
    assert outcome.column("mean") == pytest.approx([60, 45])
    assert outcome.column("within")[0] == pytest.approx(1 - math.exp(-1))
    assert "25.0%" in run(f"wait {flags}").out


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
def test_changes_apply_in_order_of_time(run, rule):
    queue = wc.Queue([0, 30, 120, 200, 999], 0, 240, patience=300, shift_end=rule)
    expected = wc.wait(queue, [10, 7, 12, 9], at=0, ahead=12)
    changes = "--change +5@2min --change -3@30 --change 9@3:20"
    flags = f"--ahead 12 --agents 10 --aht 4min --patience 5min --shift-end {rule} {changes}"
    answer = run(f"wait {flags} --format json").json
    assert answer["potential"]["p90"] == pytest.approx(expected.ppf(0.9))
    assert answer["abandon_probability"] == pytest.approx(expected.abandon_probability)


def test_with_no_agents_the_wait_ends_when_they_come(run):
    outcome = run("wait --ahead 2 --agents 0 --aht 4min --change +5@2min")
    assert outcome.out.splitlines()[-1].split()[-6:] == ["2:00"] * 6
