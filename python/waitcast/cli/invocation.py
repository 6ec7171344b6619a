"""One run of a command: its study, and where its answer goes.

A command makes its `Invocation` before any work, announces its assumptions, and then delivers.
"""

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import output
from ..model.errors import InputError
from ..model.notes import Listed, Note, Place
from ..output import files
from ..output.report import Report
from ..planning.outcome import Outcome
from ..planning.scenarios import studies_of
from . import console
from .flags import FOR_FLAGS, settings_given


class Invocation:
    def __init__(self, job: str, flags: dict[str, Any]) -> None:
        given, variations = settings_given(job, flags), flags.get("scenario", ())
        self.study, self.scenarios = studies_of(job, given, variations, flags["study"])
        self.spelling = FOR_FLAGS.worded(self.study.words)
        self._study_file: Path | None = flags["save_study"]
        self.source: Path | None = flags.get("file")
        studies = self.study, *self.scenarios.values()
        self._inputs = [Path(path) for study in studies for path in study.paths]
        self._inputs += [self.source] if self.source else []
        self._outputs: list[Path] = []
        self._announced: set[Note] = set()
        if [str(path) for path in self._inputs].count("-") > 1:
            raise InputError.of("one-standard-input", "Standard input can hold only one file.")
        self.path, self.format = self._checked(flags["output"], flags["format"])
        if self._study_file is not None:
            self.reserve(self._study_file)
        doubts = dict.fromkeys(note for study in studies for note in study.notes)
        console.print_warnings(self._spelled(doubts))

    def reserve(self, path: Path) -> None:
        """Refuse, before any work, a file that could not or must not be written."""
        files.check_destination(path, self._inputs)
        if path.resolve() in self._outputs:
            raise InputError.of(
                "output-twice", "two outputs name it. Change one.", Place(str(path))
            )
        self._outputs.append(path.resolve())

    def announce(self, notes: Iterable[Note]) -> None:
        """Print the assumptions that are new, so that a wrong one need not be waited for."""
        new = [n for n in notes if n.kind == "assumption" and n not in self._announced]
        self._announced.update(new)
        console.print_assumptions(self._spelled(new))

    def deliver(self, outcome: Outcome, always_findings: bool = False) -> None:
        """Give the answer below the assumptions, and warn last, where it will be seen.

        With `always_findings`, a person also gets the totals when the rows go to a program.
        """
        report = output.report_of_command(self.study, outcome)
        notes = report.caveats()
        self.announce(notes)
        console.print_remark("")
        if self.path is None:
            data = output.render(report, self.format, FOR_FLAGS, console.bold)
            if self.format == "html" and isinstance(data, str):  # As the page itself declares.
                data = data.encode("utf-8", errors="replace")
            console.print_data(data)
        else:
            _print_totals(report)
            self.write(report, self.path, self.format)
        if self._study_file is not None:
            files.write_whole(self._study_file, self.study.to_json(self.scenarios))
            console.print_remark(f"Wrote {self._study_file}.")
        console.print_warnings(self._spelled(note for note in notes if note.kind == "warning"))
        for failure in self._spelled(note for note in notes if note.kind == "error"):
            console.print_error(failure)
        if always_findings and self.path is None and self.format != "table":
            _print_totals(report)

    def write(self, result: Any, path: Path, format: str | None = None) -> None:
        output.write(result, path, format, FOR_FLAGS)
        console.print_remark(f"Wrote {path}.")

    def _spelled(self, notes: Iterable[Note]) -> list[str]:
        return [note.spelled(self.spelling) for note in notes]

    def _checked(self, path: Path | None, format: str | None) -> tuple[Path | None, str]:
        """No path stands for standard output."""
        if path is None or str(path) == "-":
            if format == "xlsx" and (path is None or sys.stdout.isatty()):
                raise InputError.of(
                    "workbook-needs-file",
                    "A workbook needs a file. Give -o and a name that ends in .xlsx.",
                )
            return None, format or "table"
        self.reserve(path)
        implied = files.FORMATS.get(path.suffix.lower())
        if format and implied and format != implied:
            raise InputError.of(
                "format-differs",
                "{@format} {format} does not suit the name {path}. Change either.",
                format=format,
                path=path,
            )
        if chosen := format or implied:
            return path, chosen
        raise InputError.of(
            "format-unknown",
            "end the name with {endings}, or give {@format}.",
            Place(str(path)),
            endings=Listed(list(files.FORMATS), "or"),
        )


def _print_totals(report: Report[Any]) -> None:
    console.print_remark(str(output.render(report, "totals", FOR_FLAGS, console.bold)))
