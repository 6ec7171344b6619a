"""A study's job for each queue of a source. A bad queue does not lose the others."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from ..methods.progress import Progress
from ..model.errors import InputError
from ..model.forecast import Forecast
from ..model.notes import Listed, Setting
from ..model.wording import counted
from ..readers.intervals.reader import queue_readers
from ..readers.sources import Source
from .job import Job
from .outcome import Outcome, left_out, reason_of
from .study import Study
from .work_plan import WorkPlan

if TYPE_CHECKING:
    from concurrent.futures import Executor

JobKind = Callable[[Study, Forecast], Job]


def reading_keywords(study: Study) -> dict[str, Any]:
    """What the study says of how to read a file of intervals."""
    keywords = study.reading | {"aht": study.aht, "scheduled": study.shrinkage is not None}
    if study.shares_agents:  # The groups' columns are found once their names are known.
        if isinstance(study.agents, str):
            keywords["columns"] = {study.agents: "agents", **study.reading.get("columns", {})}
    elif study.job in ("evaluate", "intraday"):
        keywords["needs_agents"] = study.job == "evaluate"
        keywords["agents"] = study.agents if isinstance(study.agents, str) else study.agents is None
    return keywords


def forecast_readers(
    study: Study, source: "Source | Forecast | None"
) -> Mapping[str, Callable[[], Forecast]]:
    """For each queue, the call that gives its forecast. With no source, the study has the load."""
    if source is None:
        source = _sustained_load(study)
    elif study.calls is not None:
        raise InputError.of("calls-and-file", "Give a file or {@calls}, but not both.")
    if isinstance(source, Forecast):
        forecast = source
        return {forecast.name: lambda: forecast}
    return queue_readers(source, **reading_keywords(study))


def _sustained_load(study: Study) -> Forecast:
    if missing := [name for name in ("calls", "interval", "aht") if name not in study.given]:
        raise InputError.of(
            "no-demand",
            "Give a file of intervals, or for one steady load {@calls=200} {@interval=1800} "
            "{@aht=240}. This lacks {missing}.",
            missing=Listed([Setting(name) for name in missing]),
        )
    return Forecast([0], study.calls, study.aht, interval=study.interval, source="the load")


class QueueJobs:
    """The jobs are made, and so checked, before any of them runs.

    The `format` that the plans are for decides which comparisons are worked out.
    """

    def __init__(
        self,
        kind: JobKind,
        study: Study,
        source: "Source | Forecast | None",
        format: str = "json",
        progress: Progress = None,
    ) -> None:
        readers = forecast_readers(study, source)
        if study.shares_agents:
            from .routing import centre_of

            # A queue that failed alone would leave the others more agents than they have.
            given = {source.name: source} if isinstance(source, Forecast) else readers
            readers = {
                "": partial(
                    centre_of, study, {"": _sustained_load(study)} if source is None else given
                )
            }
        self.names, self._format = list(readers), format
        self.jobs: dict[str, Job] = {}
        self.plans: list[WorkPlan] = []
        self._errors: dict[str, Exception] = {}
        for done, (name, read) in enumerate(readers.items()):
            if progress is not None:
                progress(done / len(readers))
            try:
                job = kind(study, read())
                job.check_settings_matter()
                self.jobs[name] = job
            except InputError as error:
                self._errors[name] = error
        if not self.jobs:
            raise self._all_failed()

    def run(
        self,
        progress: Progress = None,
        executor: "Executor | None" = None,
        at_once: int = 1,
        watch: Callable[[], object] | None = None,
    ) -> list[WorkPlan]:
        """Fills `plans` as the queues finish. `watch` may end the wait by raising."""
        if len(self.names) == 1 and executor is None:
            self.plans += [job.run(progress, self._format) for job in self.jobs.values()]
            return self.plans
        from .batches.stream import Failure, stream

        def report(done: float) -> None:
            if watch is not None:
                watch()
            if progress is not None:
                progress(done / len(self.jobs))

        results = stream(partial(_run, self._format), self.jobs.values(), executor, at_once, report)
        try:
            for name, result in zip(self.jobs, results, strict=True):
                if isinstance(result, Failure):
                    self._errors[name] = result.error
                else:
                    self.plans.append(result)
        finally:
            results.close()
        if not self.plans:
            raise self._all_failed()
        return self.plans

    def give_up(self, reason: InputError) -> None:
        """Count the queues that have no result yet as failed."""
        for name in [name for name in self.jobs if name not in self._errors][len(self.plans) :]:
            self._errors[name] = reason

    @property
    def outcome(self) -> Outcome:
        """If no plan was finished, the result is an empty list."""
        plans, errors = self.plans, self._errors
        failures = [left_out(name, errors[name]) for name in self.names if name in errors]
        return Outcome(plans[0] if plans and len(self.names) == 1 else plans, failures)

    def _all_failed(self) -> InputError:
        first, *others = dict.fromkeys(map(reason_of, self._errors.values()))
        if not others:
            return InputError(first)
        return InputError.of(
            "all-queues-fail",
            "{reason} That is the first of {queues}, and all of them fail.",
            reason=first,
            queues=counted(len(self._errors), "queue"),
        )


def _run(format: str, job: Job, progress: Progress) -> WorkPlan:
    return job.run(progress, format)
