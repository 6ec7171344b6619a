"""Files of several queues."""

import io
import socket
import sys

import pytest

from waitcast.cli import cluster

FACTORS = {"Sales": 1, "Support": 3, "Billing": 0.5}


def test_each_queue_is_staffed_as_if_alone_and_in_order(run, queues):
    queues(FACTORS)
    together = run("staff queues.csv --jobs 2 --format csv")
    assert together.out == run("staff queues.csv --jobs 1 --format csv").out
    alone = [
        {"queue": name, **row}
        for name in FACTORS
        for row in run(f"staff queues.csv --queue {name} --format csv").rows
    ]
    assert together.rows == alone


def test_the_table_has_a_line_a_queue_and_shared_assumptions_once(run, queues):
    queues(FACTORS)
    outcome = run("staff queues.csv")
    assert [line.split()[0] for line in outcome.out.splitlines()[2:5]] == list(FACTORS)
    assert outcome.said.count("Nobody hangs up") == 1
    assert run("staff queues.csv --by interval").out.count("\n11:30 ") == 3


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_evaluate_reads_the_plans_of_all(run, queues, name):
    queues(FACTORS)
    run(f"staff queues.csv -o {name}")
    staffed, scored = (
        run(f"{line} --format csv") for line in ("staff queues.csv", f"evaluate {name}")
    )
    assert scored.status == 0
    assert [row["queue"] for row in scored.rows] == [row["queue"] for row in staffed.rows]
    assert scored.column("service_level") == pytest.approx(staffed.column("service_level"))


@pytest.mark.parametrize("factor", [-1, 10**7], ids=["in reading", "in staffing"])
def test_a_bad_queue_does_not_lose_the_others(run, queues, factor):
    queues({"Sales": 1, "Odd": factor, "Billing": 2})
    outcome = run("staff queues.csv --format json")
    assert outcome.status == 2
    assert [each["queue"] for each in outcome.json["queues"]] == ["Sales", "Billing"]
    assert 'The queue "Odd" is left out' in outcome.json["failures"][0]
    assert 'Error: The queue "Odd" is left out' in outcome.err


def test_an_error_of_every_queue_is_told_once(run, queues):
    queues(FACTORS)
    outcome = run("staff queues.csv --every 45min")
    assert (outcome.status, outcome.out, outcome.err.count("Error")) == (2, "", 1)


def test_one_queue_out_of_reach_gives_status_1(run, queues):
    queues(FACTORS)
    outcome = run("staff queues.csv --patience 5min --max-agents 25")
    assert outcome.status == 1
    assert "Support: The target is out of reach" in outcome.said


def test_standard_input_is_a_file_like_any_other(run, folder, monkeypatch):
    monkeypatch.setattr(
        sys, "stdin", io.TextIOWrapper(io.BytesIO((folder / "day.csv").read_bytes()))
    )
    assert run("staff - --format csv").out == run("staff day.csv --format csv").out


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_that_does_not_answer_is_bad_input(run, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        outcome = run(f"staff day.csv --cluster tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert outcome.status == 2
    assert "no Dask scheduler answers" in outcome.said


def test_without_dask_the_extra_is_named(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = run("staff day.csv --cluster anywhere")
    assert outcome.status == 2
    assert "[cluster]" in outcome.said
