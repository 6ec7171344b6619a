"""What a worker does for `POST /v1/JOB`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

from .. import output
from ..methods.progress import Progress
from ..model.errors import InputError
from ..model.notes import Listed, Spelling
from ..output.report import Report
from ..planning.commands import COMMANDS, carry_out
from ..planning.scenarios import BASE, compare
from ..readers.sources import refuse_paths
from . import inputs
from .replies import JSON, Reply, parsed
from .workers import Task

Work: TypeAlias = Callable[[Any, Progress], Iterator[Reply]]
"""From a request's JSON to its replies."""

MEDIA_TYPES = {
    "json": JSON,
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html; charset=utf-8",
}


def answer(work: Work, spelling: Spelling, body: bytes, progress: Progress) -> Iterator[Reply]:
    """With its first two arguments given, this is a worker's task. Bad input gets its note."""
    refuse_paths()
    try:
        yield from work(parsed(body), progress)
    except InputError as error:
        yield Reply.of_note(error.note, 422, spelling)


def command_task(job: str, format: str, spelling: Spelling) -> Task:
    return partial(answer, partial(_command, job, format, spelling), spelling)


def rendered(report: Report[Any], format: str, spelling: Spelling) -> bytes:
    content = output.render(report, format, spelling)
    return content.encode(errors="replace") if isinstance(content, str) else content


def _command(
    job: str, format: str, spelling: Spelling, request: Any, progress: Progress
) -> Iterator[Reply]:
    if format not in MEDIA_TYPES:
        formats = Listed(list(MEDIA_TYPES), "or")
        raise InputError.of("format-unknown", "The format is {formats}.", formats=formats)
    command = COMMANDS[job]
    allowed = command.reads, "settings", "scenarios" if command.plans else None
    inputs.members(request, "The request", *filter(None, allowed))
    study = inputs.study_of(job, request.get("settings", {}))
    source = None
    if command.reads and (command.needs_file or command.reads in request):
        source = inputs.file_of(command.reads, request.get(command.reads))
    scenarios = {
        inputs.writable(name): inputs.study_of(job, changes, study)
        for name, changes in inputs.members(request.get("scenarios", {}), '"scenarios"').items()
    }
    if scenarios:
        outcome = compare({BASE: study} | scenarios, source, progress, format)
    else:
        outcome = carry_out(study, source, progress, format)
    doubts = [note for each in (study, *scenarios.values()) for note in each.notes]
    report = output.report_of_command(study, outcome, doubts=doubts)
    yield Reply(rendered(report, format, spelling), 200, MEDIA_TYPES[format])
