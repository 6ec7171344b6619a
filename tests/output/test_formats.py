"""Every result takes every format, and all of them tell the same figures."""

import csv
import io
import json
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast import networks, output
from waitcast.model.notes import FOR_QUEUES
from waitcast.output.styles import LEVEL
from waitcast.output.table import Table

EXAMPLES = ROOT / "examples"
QUEUE = wc.Queue([0, 30, 60, 90], [4.0, 6.5, 5.0], 4.0, patience=5.0)
TARGET = wc.ServiceLevel(0.8, within=0.5)
MARKUP = '<b id="made">{x}$_$'


def day():
    return wc.read_forecast(EXAMPLES / "day.csv", patience=300)


def system():
    queues = {MARKUP: QUEUE.replace(arrival_rate=1.0), "sales": QUEUE}
    groups = {"front": wc.Group(MARKUP), "all": wc.Group(list(queues), cost=1.5)}
    servers, within = {"front": 3, "all": [18, 28, 24]}, {MARKUP: 0.2, "sales": 0.5}
    return wc.evaluate(wc.System(queues, groups), servers, within=within, replications=20, seed=1)


RESULTS = {
    "performance": lambda: wc.evaluate(QUEUE.replace(forecast_error=0.1), 24, within=0.5),
    "nobody serves": lambda: wc.evaluate(QUEUE.replace(patience=None), 0, within=0.5),
    "plan": lambda: wc.staff(QUEUE, TARGET, wc.Asa(0.2), max_servers=25),
    "system": system,
    "wait": lambda: wc.wait(QUEUE, 20, at=[3, 40], ahead=4),
    "work plan": lambda: wc.staff_forecast(day()),
    "roster": lambda: wc.plan_shifts(day(), [wc.Shift(None, 7200)]),
    "roster of a queue": lambda: wc.plan_shifts(QUEUE, [wc.Shift(0, 60), wc.Shift(30, 60)], TARGET),
    "fit": lambda: wc.fit(EXAMPLES / "history.csv"),
    "profit": lambda: networks.staff_for_profit(QUEUE, revenue=5, penalty=1, cost=0.5),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_takes_every_format(name, tmp_path):
    result = RESULTS[name]()
    for extension in ("csv", "json", "xlsx", "html", "txt"):
        result.write(tmp_path / f"result.{extension}")
    header, *rows = csv.reader(io.StringIO((tmp_path / "result.csv").read_text("utf-8-sig")))
    sheet = openpyxl.load_workbook(tmp_path / "result.xlsx").worksheets[0]
    records = json.loads((tmp_path / "result.json").read_text("utf-8"))[sheet.title.lower()]
    assert list(next(sheet.values)) == header == list(records[0])
    assert sheet.max_row - 1 == len(rows) == len(records)
    for record, row in zip(records, rows, strict=True):
        pairs = [pair for pair in zip(record.values(), row, strict=True) if type(pair[0]) is float]
        assert [float(text) for _, text in pairs] == pytest.approx([v for v, _ in pairs], abs=1e-6)
        assert pairs

    pages = (tmp_path / "result.html").read_text("utf-8") + result._repr_html_()
    assert "<svg" in pages
    assert not re.search(r'\bnan\b|[M ,]-?inf[ ,]|<b id="made"', pages)
    assert len(result.to_pandas()) > 0
    np.ravel(result.plot())[0].figure.canvas.draw()


@pytest.mark.parametrize("name", ["plan", "roster"])
def test_a_fragment_suits_a_strict_content_security_policy(name):
    result = RESULTS[name]()
    fragment, rules = output.render(result, "fragment"), output.stylesheet()
    assert fragment.startswith('<article class="report">')
    assert not re.search(r"<style|<script|<link|\s(style|src|on\w+)=", fragment)
    assert fragment in output.render(result, "html")
    selectors = re.findall(r"(?m)^\s*([^@\s/}][^{};]*) \{", rules)
    assert len(selectors) > 80
    assert all(part.strip().startswith(".report") for each in selectors for part in each.split(","))


def test_a_miss_never_reads_as_the_target(tmp_path):
    table = Table("Levels", {"service_level": [0.79996, 0.8, 0.8 - 1e-12, 0.80099]})
    assert table.spelled(FOR_QUEUES)[1] == [["79.9%"], ["80.0%"], ["80.0%"], ["80.0%"]]

    # With one server and no patience, 1 - load of the customers wait not at all.
    result = wc.evaluate(wc.Queue([0, 1], 0.20004, 1.0), 1, within=0, start="steady")
    assert result.overall.service_level == pytest.approx(0.79996)
    for text in (repr(result), result._repr_html_(), output.render(result, "html")):
        assert "79.9%" in text
        assert not re.search(r"[ >]80\.0%", text)
    result.write(tmp_path / "result.xlsx")
    header, row = openpyxl.load_workbook(tmp_path / "result.xlsx")["Intervals"].iter_rows()
    assert row[[cell.value for cell in header].index("service_level")].number_format == "0.000%"


def test_a_system_shows_each_queue_and_each_group():
    result = system()
    _, queues, groups = (part.splitlines() for part in repr(result).split("\n\n"))
    sales = next(line for line in queues if line.startswith("sales"))
    assert LEVEL.spell(result["sales"].overall.service_level) in sales
    total = result.groups["all"].overall
    cost = 1.5 * (total.server_time + total.overtime + total.work_left)
    assert next(line for line in groups if line.startswith("all")).endswith(f"{cost:,.0f}")

    by_queue, by_group = result.to_pandas("queue"), result.to_pandas("group")
    assert by_queue[by_queue.queue == "sales"].asa.tolist() == result["sales"].asa.tolist()
    assert by_group.servers.tolist() == [3, 3, 3, 18, 28, 24]
    lines = {line.get_label(): line.get_ydata() for line in result.plot()[1].get_lines()}
    assert (lines["sales: answered within 0.5"][:-1] == result["sales"].service_level).all()


def test_an_unknown_table_is_refused_with_the_choices():
    with pytest.raises(wc.InputError) as refusal:
        system().to_pandas("day")
    assert refusal.value.note.code == "unknown-table"
    assert refusal.value.note.values["choices"].items == ['"interval"', '"queue"', '"group"']


def test_printing_a_result_loads_no_format_that_it_does_not_use():
    program = (
        "import sys, waitcast as wc; repr(wc.evaluate(wc.Queue([0, 1], 1, 1), 2, within=1));"
        "print({'jinja2', 'xlsxwriter', 'matplotlib', 'pandas', 'highspy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
