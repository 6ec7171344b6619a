"""Released programs and stored files give the values, and the types, that they gave.

Sentences may be reworded, and columns and attributes added.
"""

import csv
import json
import re
from importlib.metadata import version

import pytest

from support import released

RECORDED = released.recorded()
SOLVER = tuple(map(int, version("highspy").split(".")[:2]))
SENTENCES = ("assumptions", "warnings", "caveats", "findings", "source")
CORRECTED = {
    f"staff {released.DAY} --method isa --aht-cv 1.2 {released.SAMPLED}": (
        "The plan was judged on the random numbers that chose it. It is now confirmed on others."
    ),
}


def without_figures(value):
    """What is still promised of a corrected result: its fields, and their types."""
    if isinstance(value, list):
        return list(map(without_figures, value))
    if isinstance(value, dict):
        return {key: without_figures(item) for key, item in value.items()}
    return re.sub(r"\d+", "0", value) if isinstance(value, str) else type(value)


def without_sentences(value):
    if isinstance(value, list):
        return list(map(without_sentences, value))
    if not isinstance(value, dict):
        return value
    return {k: type(v) if k in SENTENCES else without_sentences(v) for k, v in value.items()}


def before_closing(record):
    """A correction: overtime now includes the work after closing, which the release left out."""
    if "work_left_hours" in record:
        record["overtime_hours"] -= record["work_left_hours"]
    if "shifts" in record and "work_left_hours" in record.get("totals", ()):
        unpaid_after_closing(record["totals"], sum(s["total_cost"] for s in record["shifts"]))
    return record


def unpaid_after_closing(totals, wages):
    """For the same reason, a roster's cost and paid time now include it, at the overtime rate."""
    left = totals["work_left_hours"]
    rate = (totals["cost"] - wages) / (totals["overtime_hours"] + left)
    totals["cost"] -= rate * left
    totals["paid_hours"] -= left
    if totals["erlang_c_cost"]:
        totals["erlang_c_cost"] -= rate * totals["erlang_c"]["work_left_hours"]


def without_overtime(table):
    """For the same reason. In the totals, overtime follows the first figure of a line."""
    if "Overtime" not in table.split("\n")[0]:
        return table
    return re.sub(r"(?m)^(\D+ [\d,]+\.\d+) +[\d,]+\.\d+ ", r"\1 ", table)


def cell(text):
    return float(text) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", text) else text


def parsed(run, form):
    text = run["output"]
    if form == "json":
        content = without_sentences(json.loads(text, object_hook=before_closing))
    elif form == "csv":
        columns = zip(*csv.reader(text.splitlines()), strict=True)
        content = {name: [at, *map(cell, cells)] for at, (name, *cells) in enumerate(columns)}
    else:
        tables = [part for part in text.split("\n\n") if not part.rstrip().endswith(".")]
        content = [
            line.split() for table in tables for line in without_overtime(table).splitlines()
        ]
    return {"status": run["status"], form: content}


@pytest.mark.parametrize("form", released.FORMATS)
@pytest.mark.parametrize("command", released.COMMANDS)
def test_a_command(command, form):
    if command.startswith("shifts day.csv") and SOLVER < (1, 16):
        pytest.skip("Two covers of Erlang C's need tie, and an older solver picks the other.")
    promised = parsed(RECORDED[f"{command} as {form}"], form)
    found = parsed(released.command_output(command, form), form)
    assert promised[form]
    if command in CORRECTED:
        promised, found = without_figures(promised), without_figures(found)
    assert list(released.differences(promised, found)) == []


@pytest.mark.parametrize("name", released.CALLS)
def test_a_call(name):
    promised, found = map(without_sentences, (RECORDED[name], released.call_result(name)))
    for roster in (found, found["erlang_c"]) if name == "plan_shifts" else ():
        for figure in ("cost", "paid_time"):  # Corrected as in `unpaid_after_closing`.
            roster[figure] -= roster["overall"]["work_left"]
    if name == "staff_redials":  # The same plan may take the search fewer rounds.
        assert 0 < found.pop("iterations") <= promised.pop("iterations")
    assert list(released.differences(promised, found)) == []


@pytest.mark.parametrize(
    "changed", [{"a": [1.001], "b": 2}, {"a": [1.0], "b": 2.0}, {"a": [1.0]}, {"a": [], "b": 2}]
)
def test_a_changed_value_or_type_is_seen(changed):
    assert list(released.differences({"a": [1.0], "b": 2}, changed))
