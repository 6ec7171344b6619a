"""The report: what it says, and how a real browser lays it out."""

import datetime
import html
import json
import os
import re
import shutil
import subprocess

import pytest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
OFFLINE = [
    *("--headless", "--no-sandbox", "--disable-gpu", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update"),
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
NAMES = ["<script>x()</script>", '"><b id="made">', "R&D {{ 7*7 }}", "W" * 120]

# Loads each page in a frame of each width, and leaves what it measures in its own body.
HARNESS = """<!DOCTYPE html><body><script>
const found = [];
function measure(name, width, frame) {
  const page = frame.contentDocument, all = query => [...page.querySelectorAll(query)];
  const boxes = nodes => nodes.map(n => n.getBoundingClientRect()).filter(box => box.width);
  const clash = plot => boxes([...plot.querySelectorAll(".x")]).some(
    (box, at, row) => at && box.left < row[at - 1].right);
  found.push({
    name, width,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    fetched: frame.contentWindow.performance.getEntriesByType("resource").length,
    made: all("script, #made").length,
    names: all("h2.name").map(node => node.textContent),
    answer_at: page.querySelector(".headline").getBoundingClientRect().top,
    drawn: Math.min(...boxes(all("path.line, path.area")).map(box => box.width)) / width,
    clashes: all(".plot").filter(clash).length,
    smallest: Math.min(...all("td, th, span, li, text").map(
      node => parseFloat(frame.contentWindow.getComputedStyle(node).fontSize))),
  });
}
for (const [name, text] of Object.entries(PAGES)) for (const width of [360, 1200]) {
  const frame = Object.assign(document.createElement("iframe"), {width, height: 700, srcdoc: text});
  frame.onload = () => measure(name, width, frame);
  document.body.append(frame);
}
onload = () => { document.body.textContent = JSON.stringify(found); };
</script>"""


def text_of(page):
    return " ".join(
        html.unescape(re.sub(r"<style>.*?</style>|<.*?>", " ", page, flags=re.S)).split()
    )


def write_month(folder):
    times = (datetime.datetime(2026, 3, 1) + datetime.timedelta(hours=h) for h in range(24 * 31))
    rows = (f"{t},{30 + 9 * t.hour - 4 * t.weekday()},200\n" for t in times)
    (folder / "month.csv").write_text("time,calls,aht\n" + "".join(rows))


def test_the_answer_comes_first_and_agrees_with_the_data(run):
    line = "staff week.csv --patience 5min --wage 20"
    answer, text = run(f"{line} --format json").json, text_of(run(f"{line} --format html").out)
    totals = answer["totals"]
    parts = [
        f"{totals['worked_hours']:,.1f} agent-hours for {totals['calls']:,.0f} calls meet the",
        f"Full-time equivalents {totals['fte']:.1f}",
        f"Cost {totals['wage_cost']:,.0f}",
        *("Calls in each interval", "Agents on the phones", "The week at a glance"),
        f"Erlang C's plan {totals['erlang_c_hours']:,.1f}",
        answer["assumptions"][0],
    ]
    assert text.index("Erlang C") > text.index("Each day")
    places = [text.index(part) for part in parts]
    assert places == sorted(places)


def test_a_rosters_report_marks_its_misses_and_adds_erlang_c(run):
    page = run("evaluate week.csv --patience 5min --format html").out
    missed = sum(run("evaluate week.csv --patience 5min --format csv").column("missed"))
    assert f"miss the target in {missed:.0f} of 130 intervals" in text_of(page)
    assert "Erlang C's plan" in text_of(page)
    assert re.search(r'<path class="shade red" d="M\d', page)


def test_the_heat_map_has_each_weekdays_hours(run):
    page = run("evaluate week.csv --format html").out
    row = re.search(r'<table class="heat">.*?>09:00</th>(.*?)</tr>', page, re.S)[1]
    rows = run("evaluate week.csv --format csv").rows
    agents = [int(each["agents"]) for each in rows if " 09:" in each["start"]]
    means = [f"{(a + b) / 2:.0f}" for a, b in zip(agents[::2], agents[1::2], strict=True)]
    assert text_of(row).split() == means


def test_a_chart_draws_its_values_to_scale(run, write):
    write(["10,60", "40,60", "20,60", "20,60"])
    path = re.search(
        r'<path class="area blue" d="(.*?)"', run("staff calls.csv --format html").out
    )[1]
    assert path == "M0,75 25,75 25,0 50,0 50,50 100,50 100,100 0,100Z"


@pytest.mark.parametrize("rows", [["0,0,1"] * 8, ["5,60,0"] * 2, ["0.001,60,1", "0,60,1"]])
def test_odd_files_still_make_a_report(run, write, rows):
    write(rows, header="calls,aht,agents")
    outcome = run("evaluate calls.csv --format html")
    assert outcome.status == 0
    assert not re.search(r"\bnan\b|[A-Z]-?(nan|inf)\b", outcome.out)


@pytest.mark.skipif(BROWSER is None, reason="needs chromium")
def test_in_a_browser_on_a_phone_and_a_desk(run, folder, queues):
    write_month(folder)
    queues(dict.fromkeys(NAMES, 1))
    pages = {
        name: run(f"staff {name}.csv --patience 5min --shrinkage 30% --format html").out
        for name in ("day", "week", "month", "queues")
    }
    script = json.dumps(pages).replace("<", r"\u003c")
    (folder / "harness.html").write_text(HARNESS.replace("PAGES", f"({script})"))
    profile, address = f"--user-data-dir={folder / 'profile'}", (folder / "harness.html").as_uri()
    no_bus = dict.fromkeys(["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"], "disabled:")
    done = subprocess.run(
        [BROWSER, *OFFLINE, profile, "--dump-dom", address],
        env=os.environ | no_bus,
        capture_output=True,
        encoding="utf-8",
        timeout=180,
    )
    found = json.loads(html.unescape(re.search(r"<body>(.*)</body>", done.stdout, re.S)[1]))
    assert len(found) == 2 * len(pages)
    for page in found:
        assert (page["overflow"], page["fetched"], page["made"], page["clashes"]) == (0,) * 4, page
        assert page["answer_at"] < 200, page
        assert page["drawn"] > 0.6, page
        assert page["smallest"] >= 12, page
        assert page["names"] == (NAMES if page["name"] == "queues" else [])


def test_the_page_names_no_flag(run):
    outcome = run("staff week.csv --max-agents 30 --format html")
    assert "(--open)" in outcome.said
    assert not re.search(r"--\w", text_of(outcome.out))


def test_a_table_by_week_or_month_gives_hours_people_and_cost(run, folder):
    write_month(folder)
    line = "evaluate month.csv --agents 20 --wage 10"
    paid = run(f"{line} --format json").json["totals"]["paid_hours"]
    month = next(row for row in run(f"{line} --by month").out.splitlines() if "March 2026" in row)
    assert paid == 20 * 24 * 31
    assert month.split()[2:8:5] == ["31", f"{10 * paid:,.0f}"]
    assert "2026-03-30" in run(f"{line} --by week").out
    assert run(f"{line} --over week").status == 2
