"""What a worker does for each screen of the app. These routes are not part of the API."""

import base64
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any, TypeAlias

from .. import output
from ..methods.progress import Progress
from ..model.errors import InputError
from ..model.notes import Note
from ..output.report import Report
from ..output.views.work_plan import editable
from ..planning.calculator import calculate
from ..planning.commands import COMMANDS, carry_out
from ..planning.preview import preview
from ..planning.scenarios import compare
from ..planning.study import Study
from ..planning.work_plan import WorkPlan, study_of
from ..readers.sources import NamedBytes
from . import inputs
from .api import answer, rendered
from .form import FOR_FORMS
from .replies import Reply
from .workers import Task

_Documents: TypeAlias = Iterator[dict[str, Any]]


def screen_task(name: str) -> Task:
    return partial(answer, partial(_screen, name), FOR_FORMS)


def _screen(name: str, request: Any, progress: Progress) -> Iterator[Reply]:
    return map(Reply.of, SCREENS[name](inputs.members(request, "The request"), progress))


def _calculator(request: dict[str, Any], progress: Progress) -> _Documents:
    study = inputs.study_of("staff", request.get("settings"))
    plan, nearby = calculate(study)
    warnings = [note for note in (*study.notes, *plan.notes) if note.kind == "warning"]
    yield {**editable.calculation(plan, nearby, FOR_FORMS), "notes": _plain(warnings)}


def _preview(request: dict[str, Any], progress: Progress) -> _Documents:
    seen = preview(_study(request), _file(request))
    yield seen._asdict() | {"notes": _plain(seen.notes)}


def _run(request: dict[str, Any], progress: Progress) -> _Documents:
    study = _study(request)
    outcome = carry_out(study, _file(request), progress, "html")
    grid = _grid(outcome.result) if isinstance(outcome.result, WorkPlan) else None
    report = output.report_of_command(study, outcome)
    yield from _shown(report, grid=grid, notes=_plain(study.notes))


def _score(request: dict[str, Any], progress: Progress) -> _Documents:
    study = _study(request)
    study.fresh_seed = 1  # Simulated figures then move with the edits, and not by chance.
    plan = carry_out(study, _file(request), progress, "csv").result
    if not isinstance(plan, WorkPlan):
        raise InputError.of("several-queues", "There are several queues. Choose one with {@queue}.")
    yield {"grid": _grid(plan)}


def _compare(request: dict[str, Any], progress: Progress) -> _Documents:
    scenarios = inputs.members(request.get("scenarios"), '"scenarios"')
    studies = {
        inputs.writable(name): _study(inputs.members(each, name))
        for name, each in scenarios.items()
    }
    plans = compare(studies, _file(request), progress, "html").result
    yield from _shown(output.report_of(plans))


SCREENS = {
    "calculator": _calculator,
    "preview": _preview,
    "run": _run,
    "score": _score,
    "compare": _compare,
}


def _study(request: dict[str, Any]) -> Study:
    """With a "roster" from the grid, it is the same study of those agents."""
    job = request.get("job")
    if job not in list(COMMANDS):
        raise InputError.of("bad-request", "There is no such job.")
    study = inputs.study_of(str(job), request.get("settings", {}))
    if request.get("roster") is None:
        return study
    return inputs.study_of("evaluate", {"agents": request["roster"]}, study.for_job("evaluate"))


def _file(request: dict[str, Any]) -> NamedBytes:
    return inputs.file_of("file", request.get("file"))


def _grid(plan: WorkPlan) -> dict[str, Any]:
    return editable.grid(plan, FOR_FORMS.worded(study_of(plan).words))


def _shown(report: Report[Any], **more: Any) -> _Documents:
    """The page first, since a long workbook takes a while. Neither is kept to be fetched later."""
    yield {"html": output.render(report, "fragment", FOR_FORMS), **more}
    files = {format: rendered(report, format, FOR_FORMS) for format in ("xlsx", "html", "csv")}
    yield {"downloads": {format: base64.b64encode(data).decode() for format, data in files.items()}}


def _plain(notes: Iterable[Note]) -> list[dict[str, Any]]:
    return [note.to_dict(FOR_FORMS) for note in notes]
