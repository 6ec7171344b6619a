"""`-o FILE`."""

import os

import pytest


@pytest.mark.parametrize(
    ("name", "format"), [("plan.CSV", "csv"), ("plan.json", "json"), ("plan.txt", "table")]
)
def test_the_extension_gives_the_format(run, folder, name, format):
    outcome = run(f"staff day.csv -o {name}")
    assert (outcome.status, outcome.out) == (0, "")
    assert "This plan" in outcome.err
    assert (folder / name).read_text() == run(f"staff day.csv --format {format}").out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-o day.csv", "is the input file"),
        ("-o ./link.csv", "is the input file"),
        ("-o plan.pdf", "end the name with .csv"),
        ("-o plan.csv --format json", "does not suit"),
        ("-o nowhere/plan.csv", "does not exist"),
        ("-o . --format csv", "is a folder"),
    ],
)
def test_a_bad_destination_changes_nothing(run, folder, flags, message):
    os.link("day.csv", "link.csv")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    outcome = run(f"staff day.csv {flags}")
    assert outcome.status == 2
    assert message in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize(
    ("failure", "status"), [(OSError(28, "No space left on device"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_write_leaves_the_old_file_whole(run, folder, monkeypatch, failure, status):
    def fail(_):
        raise failure

    (folder / "plan.csv").write_text("last week's")
    before = set(folder.iterdir())
    monkeypatch.setattr(os, "fsync", fail)
    assert run("staff day.csv -o plan.csv").status == status
    assert (folder / "plan.csv").read_text() == "last week's"
    assert set(folder.iterdir()) == before
