"""What a worker does for `POST /v1/JOB`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from .. import output
from ..model.errors import InputError
from ..model.notes import Listed, Spelling
from ..output.report import Report
from ..planning.commands import COMMANDS, carry_out
from ..planning.scenarios import BASE, compare
from ..readers.sources import refuse_paths
from . import inputs
from .replies import JSON, Reply, parsed

MEDIA_TYPES = {
    "json": JSON,
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html; charset=utf-8",
}


def members_of(job: str) -> list[str]:
    command = COMMANDS[job]
    return [*filter(None, [command.reads]), "settings", *(["scenarios"] if command.plans else [])]


def rendered(report: Report[Any], format: str, spelling: Spelling) -> bytes:
    content = output.render(report, format, spelling)
    return content.encode(errors="replace") if isinstance(content, str) else content


@dataclass(frozen=True)
class CommandTask:
    job: str
    format: str
    spelling: Spelling

    def __call__(self, body: bytes, progress: Callable[[float], None]) -> Iterator[Reply]:
        refuse_paths()
        try:
            content = rendered(self._report(parsed(body), progress), self.format, self.spelling)
            yield Reply(content, 200, MEDIA_TYPES[self.format])
        except InputError as error:
            yield Reply.of_note(error.note, 422, self.spelling)

    def _report(self, document: Any, progress: Callable[[float], None]) -> Report[Any]:
        if self.format not in MEDIA_TYPES:
            formats = Listed(list(MEDIA_TYPES), "or")
            raise InputError.of("format-unknown", "The format is {formats}.", formats=formats)
        inputs.members(document, "The request", *members_of(self.job))
        study = inputs.study_of(self.job, document.get("settings", {}))
        source = inputs.source_of(self.job, document)
        if changes := inputs.members(document.get("scenarios", {}), '"scenarios"'):
            varied = {
                inputs.writable(name): inputs.study_of(self.job, each, study)
                for name, each in changes.items()
            }
            outcome = compare({BASE: study} | varied, source, progress, self.format)
        else:
            outcome = carry_out(study, source, progress, self.format)
        return output.report_of(outcome.result, by=study.by, failures=outcome.failures)
