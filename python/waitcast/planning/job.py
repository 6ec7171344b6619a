"""What staffing, scoring and shifts have in common: a study, a forecast and a method."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..methods import registry
from ..methods.features import features_of
from ..methods.progress import Progress
from ..model.errors import InputError
from ..model.forecast import Forecast, Opening
from ..model.notes import Listed, Note, Setting
from ..model.scenario import checked_start
from . import assumptions, warnings
from .openings import modelled
from .settings import WHAT_IF
from .shrinkage import Shrinkage
from .study import Study
from .work_plan import WorkPlan


def check_method_options(job: registry.Job, method: str, options: Collection[str]) -> None:
    for option in options:
        is_harmless = method == registry.AUTO and option in registry.SAMPLING
        if not is_harmless and option not in registry.options_of(job, method):
            takers = [
                name for name in registry.names(job) if option in registry.options_of(job, name)
            ]
            raise InputError.of(
                "setting-unused",
                "{setting} applies only with {needs}.",
                setting=Setting(option),
                needs=Listed([Setting("method", name) for name in takers], "or"),
            )


class Job(ABC):
    """One study of one queue. Making it checks everything that can be checked before the work."""

    def __init__(self, study: Study, forecast: Forecast, compare: bool = True) -> None:
        """With `compare`, it also works out the other plans that only the totals show."""
        self.as_read, self.compare = forecast, compare
        self.forecast = modelled(study, forecast)
        self.shrinkage = Shrinkage.checked(study.shrinkage, study.absent)
        self.study, self._seed = study, study.fresh_seed if study.seed is None else study.seed
        self.method, self._options = study.method, study.method_options
        if self.forecast.behaviour.redials and self.method == "exact":
            self.method = registry.AUTO  # With redials, "exact" has always meant the nearest to it.
        job: registry.Job = "staff" if study.job == "staff" else "evaluate"
        check_method_options(job, self.method, self._options)
        for opening in self.forecast.openings[:1]:
            start = "empty" if study.start == "auto" else checked_start(opening.queue, study.start)
            features = features_of(opening.queue, start)
            if registry.choose(job, self.method, features, self._options).is_sampled:
                self.study = study.replace(seed=self._seed)

    @abstractmethod
    def run(self, progress: Progress = None) -> WorkPlan:
        """The answer, with its notes and comparisons."""

    @property
    @abstractmethod
    def notes(self) -> list[Note]:
        """The assumptions that are known before the work."""

    @property
    def without_what_if(self) -> Study:
        return self.study.replace(**dict.fromkeys(self.study.section(WHAT_IF)))

    def by_method(self, method: str) -> Study:
        """The study for another method's plan."""
        return self.study.replace(**dict.fromkeys(self._options) | {"method": method, "seed": None})

    def options_for(self, opening: Opening) -> dict[str, Any]:
        """The method's options. Each opening has random numbers of its own."""
        if self.study.seed is None and self.method != registry.AUTO:
            return dict(self._options)
        return self._options | {"seed": (self._seed + opening.rows.start - self._first_row) % 2**64}

    def concluded(self, plan: WorkPlan, notes: Sequence[Note] = ()) -> WorkPlan:
        """The plan with every note: those known before, those of its figures, and `notes`."""
        if plan.sampled and self.method == registry.AUTO:
            plan = replace(plan, study=self.study.replace(seed=self._seed))
        of_figures = [*assumptions.of_result(plan), *warnings.of_plan(plan)]
        return replace(plan, notes=(*self.notes, *of_figures, *notes))

    @cached_property
    def _first_row(self) -> int:
        return int(self.forecast.open.argmax())
