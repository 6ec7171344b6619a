"""One new row in the table of settings reaches every front end."""

import json
import subprocess
import sys

import pytest

from support.shared import ROOT

ROW = '        Field("tea_break", kinds.DURATION, "How long tea takes.", 300.0),\n'
BESIDE = '        Field("wage", '

# In a process of its own, which loads the table with the row added, and nothing else changed.
SCRIPT = """
import contextlib, importlib.util, inspect, io, json, pathlib, sys

row, beside, day = sys.argv[1:]
spec = importlib.util.find_spec("waitcast.planning.settings")
table = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
exec(pathlib.Path(spec.origin).read_text("utf-8").replace(beside, row + beside), vars(table))

import waitcast as wc
from waitcast.cli import main
from waitcast.model.notes import FOR_FORECASTS
from waitcast.web import api, config, form, openapi

def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main(words) == 0
    return out.getvalue()

def stored(text):
    return json.loads(text)["study"]["settings"]["tea-break"]

def written(result):
    result.write("result.json")
    return stored(pathlib.Path("result.json").read_text("utf-8"))

forecast, seen = wc.read_forecast(day), {}
flagged = "staff", day, "--tea-break", "600", "--save-study", "study.json", "--format", "json"
seen["flag"] = stored(printed(*flagged))
seen["study"] = stored(printed("staff", day, "--study", "study.json", "--format", "json"))
seen["staff_forecast"] = written(wc.staff_forecast(forecast, tea_break=600))
seen["evaluate_forecast"] = written(wc.evaluate_forecast(forecast, agents=15, tea_break="10min"))
seen["plan_shifts"] = written(wc.plan_shifts(forecast, 4 * 3600, tea_break=600))
request = {"forecast": {"text": pathlib.Path(day).read_text()}, "settings": {"tea-break": 600}}
[reply] = api.command_task("staff", "json", FOR_FORECASTS)(json.dumps(request).encode(), None)
seen["request"] = stored(reply.body)

seen["help"] = " ".join(printed("staff", "--help").split())
seen["signature"] = str(inspect.signature(wc.staff_forecast))
seen["docstring"] = wc.evaluate_forecast.__doc__
seen["schema"] = openapi.schema(config.Config())["components"]["schemas"]["StaffSettings"]
seen["form"] = form.description(config.Limits())["jobs"]["staff"]["fields"]
print(json.dumps(seen))
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    pytest.importorskip("starlette")
    command = [sys.executable, "-c", SCRIPT, ROW, BESIDE, ROOT / "examples" / "day.csv"]
    done = subprocess.run(command, cwd=tmp_path_factory.mktemp("tea"), capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


@pytest.mark.parametrize(
    "way", ["flag", "study", "staff_forecast", "evaluate_forecast", "plan_shifts", "request"]
)
def test_its_value_reaches_the_study(seen, way):
    assert seen[way] == "10min"


def test_it_is_described_everywhere(seen):
    assert "--tea-break TIME How long tea takes. [default: 5min]" in seen["help"]
    assert "tea_break=300.0" in seen["signature"]
    assert "tea_break: How long tea takes." in seen["docstring"]
    in_schema = seen["schema"]["properties"]["tea-break"]
    assert (in_schema["description"], in_schema["default"]) == ("How long tea takes.", "5min")
    [control] = (field for field in seen["form"] if field["flag"] == "tea-break")
    assert (control["label"], control["default"]) == ("Tea break", "5min")
