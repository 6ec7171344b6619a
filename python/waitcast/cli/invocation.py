"""One run of a command: its study, and where its answer goes.

A command makes its `Invocation` before any work, announces its assumptions, and then delivers.
"""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from .. import output
from ..model.errors import InputError
from ..model.notes import Listed, Note, Place
from ..output import files
from ..planning.study import Study
from ..readers.study import read_study
from . import console
from .flags import FOR_FLAGS, settings_given


class Invocation:
    def __init__(self, job: str, flags: dict[str, Any]) -> None:
        document = flags["study"] and read_study(flags["study"])
        stored = flags["study"] and Study.from_dict(document, str(flags["study"]))
        self.study = Study.from_text(job, settings_given(job, flags), stored)
        self.scenarios: dict[str, Study] = {}
        """If there are any, the study itself is the first."""
        if "scenario" in flags and (stored or flags["scenario"]):
            self.scenarios = self._scenarios(flags, document)
        self.spelling = FOR_FLAGS.worded(self.study.words)
        self._study_file: Path | None = flags["save_study"]
        paths = [path for study in self.scenarios.values() for path in study.paths]
        named = flags.get("file"), *self.study.paths, *paths
        self._inputs = [Path(name) for name in named if name is not None]
        self._outputs: list[Path] = []
        self._announced: set[Note] = set()
        if [str(path) for path in self._inputs].count("-") > 1:
            raise InputError.of("one-standard-input", "Standard input can hold only one file.")
        self.path, self.format = self._checked(flags["output"], flags["format"])
        if self._study_file is not None:
            self.reserve(self._study_file)
        console.print_warnings(self._spelled(self.study.notes))

    def reserve(self, path: Path) -> None:
        """Refuse, before any work, a file that could not or must not be written."""
        for source in {None, *self._inputs}:
            files.check_destination(path, source)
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

    def deliver(self, result: Any, **options: Any) -> None:
        """Give the answer below the assumptions, and warn last, where it will be seen."""
        report = output.report_of(result, by=self.study.by, **options)
        notes = report.caveats()
        self.announce(notes)
        console.print_remark("")
        if self.path is None:
            data = output.render(report, self.format, FOR_FLAGS, console.bold)
            if self.format == "html" and isinstance(data, str):  # As the page itself declares.
                data = data.encode("utf-8", errors="replace")
            console.print_data(data)
        else:
            console.print_remark(str(output.render(report, "totals", FOR_FLAGS, console.bold)))
            self.write(report, self.path, self.format)
        if self._study_file is not None:
            files.save(self._study_file, lambda _: self._stored(), format="json")
            console.print_remark(f"Wrote {self._study_file}.")
        console.print_warnings(self._spelled(note for note in notes if note.kind == "warning"))
        for failure in self._spelled(note for note in notes if note.kind == "error"):
            console.print_error(failure)

    def write(self, result: Any, path: Path, format: str | None = None) -> None:
        output.write(result, path, format, FOR_FLAGS)
        console.print_remark(f"Wrote {path}.")

    def _scenarios(self, flags: dict[str, Any], document: object) -> dict[str, Study]:
        """Flags override the stored scenarios too."""
        from ..planning import scenarios

        job, given = self.study.job, settings_given(self.study.job, flags)
        stored = scenarios.from_dict(document, str(flags["study"])) if document else {}
        studies = {name: Study.from_text(job, given, study) for name, study in stored.items()}
        if varied := scenarios.varied(self.study, flags["scenario"]):
            return (studies or {scenarios.BASE: self.study}) | varied
        return studies

    def _stored(self) -> str:
        if not self.scenarios:
            return self.study.to_json()
        from ..planning.scenarios import to_dict

        return json.dumps(to_dict(self.scenarios), indent=2, ensure_ascii=False) + "\n"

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
