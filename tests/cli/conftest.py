import csv
import io
import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from waitcast.cli import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def said(self):
        """Standard error, without the line breaks of wrapping."""
        return " ".join(self.err.split())

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} in JSON"))

    def column(self, name):
        return [float(row[name]) for row in self.rows if row[name]]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with copies of the examples."""
    for example in EXAMPLES.glob("*.csv"):
        (tmp_path / example.name).write_bytes(example.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(folder, capsys):
    """Run a command line, given without the program's name, as text or as a list of words."""

    def command(line):
        status = main(line.split() if isinstance(line, str) else line)
        return Outcome(status, *capsys.readouterr())

    return command


@pytest.fixture
def write(folder):
    """Write calls.csv, with a row for each of `rows`, `minutes` apart from minute `first`."""

    def write_rows(rows, header="calls,aht", minutes=30, first=480):
        times = (divmod(first + minutes * at, 60) for at in range(len(rows)))
        lines = (f"{h:02}:{m:02},{row}\n" for (h, m), row in zip(times, rows, strict=True))
        (folder / "calls.csv").write_text(f"time,{header}\n{''.join(lines)}", encoding="utf-8")

    return write_rows


@pytest.fixture
def queues(folder):
    """Write queues.csv: for each name, the sample day with its calls times a factor."""

    def write_queues(factors):
        with (folder / "day.csv").open() as file:
            day = list(csv.DictReader(file))
        with (folder / "queues.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["queue", "time", "calls", "aht"])
            for name, factor in factors.items():
                writer.writerows([name, r["time"], int(r["calls"]) * factor, r["aht"]] for r in day)

    return write_queues
