"""`/v1` does what the commands do, as its schema says."""

import base64
import io

import jsonschema
import openpyxl
import pytest

from support.serving import DAY
from support.shared import ROOT
from waitcast.cli import main
from waitcast.planning.commands import COMMANDS
from waitcast.planning.settings import FIELDS

EXAMPLES = ROOT / "examples"


def upload(name):
    return {"name": name, "base64": base64.b64encode((EXAMPLES / name).read_bytes()).decode()}


@pytest.fixture(scope="module")
def schema(server):
    return server.ask("GET", "/openapi.json").json


def check(document, part, schema):
    content = part["content"]["application/json"]["schema"]
    jsonschema.validate(document, content | {"components": schema["components"]})


@pytest.mark.parametrize(
    ("job", "file", "settings"),
    [
        ("staff", "week.csv", {"target": "90/30", "patience": "5min", "wage": 20}),
        ("staff", None, {"calls": 200, "interval": "30min", "aht": "4min"}),
        ("staff", "centre.csv", {}),
        ("evaluate", "week.csv", {"patience": "5min"}),
        (
            "evaluate",
            "centre.csv",
            {"groups": "centre-groups.csv", "agents": "sales=6,support=9,general=9", "seed": 1}
            | {"replications": 20},
        ),
        ("shifts", "day.csv", {"shift-length": "2h"}),
        ("forecast", "history.csv", {"days": 2, "holidays": "US"}),
        ("intraday", "week.csv", {"actuals": "today.csv", "patience": "5min"}),
        ("replay", "calls.csv", {}),
        ("wait", None, {"ahead": 12, "agents": 30, "aht": "4min", "change": "+5@1min"}),
    ],
)
def test_the_reply_is_the_commands_json(server, schema, capsys, monkeypatch, job, file, settings):
    monkeypatch.chdir(EXAMPLES)
    flags = [f"--{flag}={value}" for flag, value in settings.items()]
    assert main([job, *filter(None, [file]), *flags, "--format", "json"]) == 0

    request = {"settings": {k: upload(v) if ".csv" in str(v) else v for k, v in settings.items()}}
    request |= {COMMANDS[job].reads: upload(file)} if file else {}
    answer = server.post(f"/v1/{job}", request)
    assert (answer.status, answer.body.decode()) == (200, capsys.readouterr().out)
    operation = schema["paths"][f"/v1/{job}"]["post"]
    check(request, operation["requestBody"], schema)
    check(answer.json, operation["responses"]["200"], schema)


def test_the_schemas_examples_work(server, schema):
    operations = {path: item["post"] for path, item in schema["paths"].items() if "post" in item}
    bodies = {p: o["requestBody"]["content"]["application/json"] for p, o in operations.items()}
    statuses = [server.post(p, b["example"]).status for p, b in bodies.items() if "example" in b]
    assert statuses == [200] * 4


def test_every_flag_is_in_the_schema_and_the_form(server, schema):
    form = server.ask("GET", "/app/form").json["jobs"]
    for field in FIELDS:
        for job in COMMANDS.keys() & field.jobs if field.help and field.name != "calls" else ():
            settings = schema["components"]["schemas"][f"{job.capitalize()}Settings"]
            assert settings["properties"][field.flag]["description"] == field.help
            assert field.flag in [each["flag"] for each in form[job]["fields"]]


def test_a_plans_agents_can_be_sent_back_as_a_roster(server):
    plan = server.post("/v1/staff", {"forecast": DAY}).json
    agents = [row["agents"] for row in plan["intervals"]]
    scored = server.post("/v1/evaluate", {"forecast": DAY, "settings": {"agents": agents}}).json
    assert scored["totals"]["service_level"] == pytest.approx(plan["totals"]["service_level"])


def test_scenarios_vary_the_settings(server):
    scenarios = {"Busy": {"volume-change": "+50%"}, "Patient": {"patience": None}}
    request = {"forecast": DAY, "settings": {"patience": "1min"}, "scenarios": scenarios}
    reply = server.post("/v1/staff", request).json
    assert reply["study"]["scenarios"] == {
        "Base": {"patience": "1min"},
        "Busy": {"patience": "1min", "volume-change": "+50%"},
        "Patient": {},
    }
    assert [each["totals"]["calls"] for each in reply["scenarios"]] == [270, 405, 270]


def test_a_doubtful_setting_is_warned_of(server):
    request = {"forecast": DAY, "settings": {"patience": 5}, "scenarios": {"A": {"wage": "1,200"}}}
    reply = server.post("/v1/staff", request).json
    assert [note["code"] for note in reply["notes"][:2]] == ["bare-seconds", "comma-is-decimal"]
    assert reply["warnings"][0].startswith("A bare 5 is seconds.")


def test_other_formats(server):
    workbook = server.post("/v1/staff?format=xlsx", {"forecast": DAY})
    assert openpyxl.load_workbook(io.BytesIO(workbook.body))["Intervals"].max_row == 3
    assert server.post("/v1/staff?format=csv", {"forecast": DAY}).body.startswith(b"start,")
    assert server.post("/v1/staff?format=pdf", {"forecast": DAY}).refusal == (422, "format-unknown")


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (b"", "not-json"),
        (b"[" * 100_000, "not-json"),
        ([], "bad-request"),
        ({}, "no-demand"),
        ({"forcast": DAY}, "bad-request"),
        ({"forecast": DAY, "settings": []}, "bad-request"),
        ({"forecast": DAY | {"aht": [240]}}, "lengths-differ"),
        ({"forecast": DAY | {"aht": [[240], {}]}}, "bad-request"),
        ({"forecast": {"base64": "?"}}, "bad-request"),
        ({"forecast": DAY, "settings": {"patience": "soon"}}, "bad-setting"),
        ({"forecast": DAY, "settings": {"patience": {"kind": "Gamma"}}}, "bad-setting"),
        ({"forecast": DAY, "settings": {"targets": "x"}}, "bad-setting"),
        ({"forecast": DAY, "settings": {"cluster": "x"}}, "unknown-setting"),
        ({"forecast": DAY, "settings": {"output": "x.csv"}}, "unknown-setting"),
    ],
    ids=lambda value: str(value)[-40:],
)
def test_bad_input_gets_its_note(server, schema, body, code):
    answer = server.post("/v1/staff", body)
    assert answer.refusal == (422, code)
    check(answer.json, schema["paths"]["/v1/staff"]["post"]["responses"]["422"], schema)


def test_text_that_no_file_can_hold_is_mended(server):
    request = {"forecast": DAY, "scenarios": {"\ud800": {"title": "\0"}}}
    assert server.post("/v1/staff?format=xlsx", request).status == 200
    assert server.post("/v1/staff", {"forecast": DAY, "settings": {"encoding": "\0"}}).status == 422


def test_a_note_names_the_cell(server):
    note = server.post("/v1/staff", {"forecast": DAY | {"aht": [240, "4;30"]}}).json
    assert note["place"] == {"source": "forecast", "row": 3, "column": "aht"}


def test_no_request_can_name_a_file_of_the_servers(server, tmp_path):
    path = tmp_path / "dates.csv"
    path.write_text("date\n2026-01-19\n")
    assert server.post("/v1/staff", {"forecast": str(path)}).refusal == (422, "file-needed")
    files = {"forecast": upload("week.csv"), "history": upload("history.csv")}
    fields = [field for field in FIELDS if "FILE" in field.kind.metavar]
    assert len(fields) >= 6
    for field in fields:
        job = field.jobs[0]
        reads = COMMANDS[job].reads
        answer = server.post(
            f"/v1/{job}", {reads: files[reads], "settings": {field.flag: str(path)}}
        )
        assert answer.refusal in [(422, "file-needed"), (422, "path-refused")], field.flag


def test_unknown_routes_get_a_note(server):
    assert server.ask("GET", "/v2/staff").refusal == (404, "no-such-route")
    assert server.ask("GET", "/static/../server.py").status == 404
    assert server.ask("GET", "/v1/staff").headers["allow"] == "POST"
