"""Files with several queues, and the model that each is given."""

import pytest

import waitcast as wc
from waitcast.readers.intervals.reader import queue_readers

TWO = (
    "queue,time,calls,aht\nSales,8:00,1,60\nBilling,8:00,3,90\nSales,9:00,2,60\nBilling,9:00,4,90\n"
)


@pytest.fixture
def volumes(tmp_path):
    def read_all(content, **keywords):
        (tmp_path / "calls.csv").write_text(content)
        forecasts = wc.read_forecasts(tmp_path / "calls.csv", **keywords)
        assert all(forecast.name == name for name, forecast in forecasts.items())
        return [(name, forecast.calls.tolist()) for name, forecast in forecasts.items()]

    return read_all


@pytest.mark.parametrize(
    "content",
    [
        TWO,
        TWO + "Total,8:00,4,80\nTotal,9:00,6,80\n",
        TWO + "Sales total,,3,60\n",
        TWO.replace("queue", "Team"),
        TWO.replace("Sales,9", "SALES.,9"),
        "queue,time,calls,aht\nSales,8:00,1,60\n,9:00,2,60\nBilling,8:00,3,90\n,9:00,4,90\n",
    ],
)
def test_queues_come_in_the_order_of_the_file(volumes, content):
    assert volumes(content) == [("Sales", [1, 2]), ("Billing", [3, 4])]


def test_one_queue_is_chosen_by_name(read, refusal):
    assert read(TWO, queue="billing").aht.tolist() == [90, 90]
    assert '"Sales" and "Billing". Choose one with queue' in refusal(TWO)
    assert 'no queue is called "Help". The queues are "Sales"' in refusal(TWO, queue="Help")


def test_any_column_can_name_the_queues(volumes, refusal):
    content = TWO.replace("queue", "desk")
    assert "queue_column" in refusal(content)
    assert len(volumes(content, queue_column="desk")) == 2


def test_channels_of_one_queue_stay_apart(volumes):
    content = TWO.replace("queue", "queue,channel").replace("Sales", "A,voice")
    assert volumes(content.replace("Billing", "A,chat")) == [
        ("A / voice", [1, 2]),
        ("A / chat", [3, 4]),
    ]


def test_a_count_of_those_waiting_names_no_queue(volumes):
    assert volumes("time,calls,aht,queue\n8:00,1,60,0\n9:00,2,60,4") == [("", [1, 2])]


def test_our_own_output_keeps_its_queues_names(volumes):
    rows = (f"{name},{hour}:00,1,0,5,60,2" for name in ("'=A1", "Total") for hour in (8, 9))
    found = volumes("\n".join(["queue,start,open,filled,calls,aht,agents", *rows]))
    assert [name for name, _ in found] == ["=A1", "Total"]


def test_a_bad_queue_can_fail_alone(tmp_path):
    (tmp_path / "calls.csv").write_text(TWO.replace("2,60", "x,60"))
    readers = queue_readers(tmp_path / "calls.csv")
    with pytest.raises(wc.InputError, match='queue "Sales", row 4'):
        readers["Sales"]()
    assert readers["Billing"]().calls.tolist() == [3, 4]


def test_distributions_and_forecast_error_reach_the_queue(read):
    patience = wc.Gamma(300, 0.5)
    forecast = read(TWO, queue="Sales", aht_cv=1.2, patience=patience, forecast_error=0.07)
    expected = wc.Queue(
        [28800, 32400, 36000],
        [1 / 3600, 2 / 3600],
        wc.LogNormal([60, 60], 1.2),
        patience,
        forecast_error=0.07,
    )
    assert forecast.openings[0].queue == expected
