"""The app, as a planner uses it, in a real browser."""

import csv
import json
import os
import re
import shutil

import openpyxl
import pytest

from support.serving import Server
from support.shared import ROOT
from waitcast.cli import main

EXAMPLES = ROOT / "examples"
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")

if not os.environ.get("WAITCAST_BROWSER_REQUIRED"):
    pytest.importorskip("playwright", reason="Playwright is not installed")
    pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on the path")

from playwright.sync_api import expect, sync_playwright  # noqa: E402

_HUNG = 120_000  # milliseconds; only so that a hang ends as a failure


class App:
    def __init__(self, page, folder):
        self.page, self.folder = page, folder

    def go(self, name):
        self.page.get_by_role("link", name=name, exact=True).click()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def box(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true").first

    def choose(self, path, button="Choose a file…"):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button, exact=True).first.click()
        chooser.value.set_files(path)

    def download(self, button):
        with self.page.expect_download() as download:
            self.click(button)
        download.value.save_as(path := self.folder / download.value.suggested_filename)
        return path

    def send(self, kind, member, fill):
        """An event that carries a DataTransfer `data`, which the script `fill` has filled."""
        self.page.evaluate(
            f"""() => {{ const data = new DataTransfer(); {fill};
            const init = {{{member}: data, bubbles: true, cancelable: true}};
            const Kind = "{kind}" == "paste" ? ClipboardEvent : DragEvent;
            document.activeElement.dispatchEvent(new Kind("{kind}", init)); }}"""
        )

    def paste(self, text):
        self.send("paste", "clipboardData", f"data.setData('text', {json.dumps(text)})")

    def drop(self, name, text):
        file = f"new File([{json.dumps(text)}], {json.dumps(name)})"
        self.send("drop", "dataTransfer", f"data.items.add({file})")

    def shows(self, selector, text):
        expect(self.page.locator(selector).first).to_contain_text(text, timeout=_HUNG)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def app(browser, server, tmp_path):
    """It fails a test in which a script fails, the policy is broken or another site is asked."""
    page, faults = browser.new_page(), []
    page.set_default_timeout(_HUNG)
    page.on("pageerror", lambda event: faults.append(event))
    page.on("console", lambda line: "Policy" in line.text and faults.append(line.text))
    local = ("http://127.0.0.1:", "blob:")
    page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
    page.goto(server.address)
    page.wait_for_selector(".bars")
    yield App(page, tmp_path)
    page.close()
    assert faults == []


def test_the_calculator_follows_the_typing(app):
    # Erlang C for 200 calls of 240 s in half an hour, and then for 100 calls of 180 s.
    app.shows("#answer .headline", "32 agents")
    app.box("Calls").fill("100")
    app.box("Average handle time").fill("3:00")
    app.box("Shrinkage").fill("30")
    app.shows("#answer .headline", "14 agents on the phones, so schedule 20")
    app.shows("#answer .tiles", "88.8%")
    app.page.get_by_role("button", name="13 agents: 79.5%").press("Enter")
    app.shows("#answer .headline", "13 agents is 1 fewer")
    app.box("Average handle time").fill("soon")
    app.shows("#calculator-notes", "“Handle time”")
    expect(app.box("Average handle time")).to_have_attribute("aria-invalid", "true")


def test_from_an_upload_to_a_workbook_with_edits_scenarios_and_a_saved_study(app, capsys):
    def agents_in(path):
        header, *rows = openpyxl.load_workbook(path)["Intervals"].values
        return [row[header.index("agents")] for row in rows]

    app.go("Staff")
    app.choose(EXAMPLES / "day.csv")
    app.shows("#view", "Read 8 rows")
    app.box("Patience").fill("5min")
    app.box("Patience").press("Enter")
    app.shows("#view .headline", "meet the target throughout")
    planned = agents_in(app.download("Download workbook"))
    app.box("Name of the scenario").fill("Planned")
    app.click("Keep as a scenario")

    app.tab("Edit agents")
    app.page.locator(".grid input").first.focus()
    for key in ("ArrowDown", "-", "ArrowDown"):
        app.page.keyboard.press(key)
    app.paste("30\r\n31\r\n")
    app.shows(".totals", re.compile(r"Misses\s*1\s*was 0"))
    app.click("Make the report of these agents")
    app.shows("#view .headline", "miss the target in 1 of 8")
    edited = [planned[0], planned[1] - 1, 30, 31, *planned[4:]]
    assert agents_in(app.download("Download workbook")) == edited
    app.click("Keep as a scenario")
    app.shows("#view .headline", "1 of 2 scenarios")
    assert "Side by side" in app.download("Report").read_text("utf-8")

    study = app.download("Save study")
    assert main(["staff", str(EXAMPLES / "day.csv"), "--study", str(study), "--format", "csv"]) == 0
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [int(row["agents"]) for row in rows] == planned
    app.page.reload()
    app.choose(study, "Open study")
    expect(app.box("Patience")).to_have_value("5min")
    app.tab("Scenarios (2)")
    app.shows("#view .headline", "1 of 2 scenarios")


def test_pasted_cells_are_corrected_where_they_are_shown(app):
    app.go("Staff")
    app.paste("date\ttime\tzork\taht\n01/02/26\t09:00\t120\t4\n01/02/26\t09:30\t150\t4\n")
    app.shows("#view .error", "zork")
    assert "--" not in app.page.inner_text("#view")
    app.box("What zork holds").select_option("calls")
    app.box("Date order").select_option("mdy")
    app.box("Handle time unit").select_option("min")
    app.shows("#view", "(mean 4 min)")
    app.click("Find the agents")
    app.shows("#view .report header", "2026-01-02")


def test_bad_files_and_settings_are_explained_and_text_stays_text(app, tmp_path):
    app.go("Staff")
    (tmp_path / "large.csv").write_bytes(b"1" * 1_100_000)
    app.choose(tmp_path / "large.csv")
    app.shows("#start-problem", "limit of 1 MB")
    for name, text, said in [
        ("a.pdf", "%PDF-1.4", "PDF"),
        ("b.csv", "", "empty"),
        ("c.xlsx", "PK\x03\x04broken", "c.xlsx"),
        ("d.csv", "time,calls,aht\n09:00,5,240\n09:30,6,4;30\n", "row 3"),
    ]:
        app.drop(name, text)
        app.shows("#view .error", said)
    app.choose(EXAMPLES / "day.csv", "Open study")
    app.shows("#problem", "is not a study")

    markup = "<img src=x onerror=alert(1)>"
    app.drop(f"{markup}.csv", f"time,calls,aht,{markup}\n09:00,5,240,{markup}\n09:30,6,240,\n")
    app.shows("#view th:last-child", markup)
    app.box("Service target").fill(markup)
    app.click("Find the agents")
    app.click("Set service target")
    expect(app.box("Service target")).to_be_focused()
    app.box("Service target").fill("")
    app.click("Find the agents")
    app.shows("#view .report header", markup)
    assert app.page.locator("main img").count() == 0


def test_the_samples_serve_every_task_on_a_narrow_screen(app):
    app.page.set_viewport_size({"width": 360, "height": 700})

    def run(action, said):
        app.page.locator("#run", has_text=action).click()
        app.shows("#view .report", said)
        assert app.page.evaluate("document.documentElement.scrollWidth") == 360

    app.go("Score a roster")
    app.click("Try the sample")
    app.box("Patience").fill("5min")
    run("Score the roster", "miss the target")
    app.go("Update the day")
    run("Update the day", "updated at")
    app.go("Forecast")
    app.click("Try the sample")
    app.box("Days").fill("1")
    run("Make the forecast", "2026-03-02")
    app.go("Shifts")
    run("Choose the shifts", "Morning")
    app.go("Forecast")
    app.click("Staff this forecast →")
    run("Find the agents", "On a bad day")
    app.go("Shifts")
    expect(app.page.locator("#main-fields")).not_to_contain_text("sample-shifts.csv")


def test_each_groups_agents_can_be_edited(app, tmp_path):
    (tmp_path / "groups.csv").write_text("group,skills,agents\nsales,a,5\nsupport,b,5\n")
    app.go("Score a roster")
    app.paste("queue,time,calls,aht\na,9:00,9,240\na,9:30,9,240\nb,9:00,9,240\nb,9:30,9,240")
    with app.page.expect_file_chooser() as chooser:
        app.box("Groups of agents").click()
    chooser.value.set_files(tmp_path / "groups.csv")
    app.shows("#main-fields", "groups.csv")
    app.click("Score the roster")
    app.tab("Edit agents")
    app.shows(".totals", re.compile(r"Misses\s*0"))
    app.box("Group").select_option("support")
    app.page.locator(".grid input").nth(1).fill("0")
    app.shows(".grid .missed", "%")
    app.box("Group").select_option("sales")
    expect(app.page.locator(".grid input").nth(1)).to_have_value("5")


def test_long_work_shows_progress_and_is_cancelled(app):
    app.go("Score a roster")
    app.click("Try the sample")
    app.page.get_by_text("More settings").click()
    app.page.locator("summary", has_text="Method").click()
    app.box("Method").select_option("simulation")
    app.box("Replications").fill("5000000")
    app.box("Threads").fill("1")
    app.click("Score the roster")
    app.page.wait_for_selector("progress[value]")
    app.click("Cancel")
    app.shows("#problem", "Cancelled")
    expect(app.page.locator("#progress")).to_be_hidden()


def test_the_token_is_asked_for(app, tmp_path):
    with Server("--token-file", tmp_path / "token") as guarded:
        app.page.goto(guarded.address)
        app.page.fill("#token-text", "wrong")
        app.click("Continue")
        app.shows("#token[open]", "is wrong")
        app.page.fill("#token-text", (tmp_path / "token").read_text().strip())
        app.click("Continue")
        app.shows("#answer", "32 agents")
