"""What staffing, scoring and shifts have in common: a study, a forecast and a method."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from ..methods import registry
from ..methods.features import features_of
from ..methods.progress import Progress
from ..model.checks import Floats
from ..model.errors import InputError
from ..model.forecast import Forecast, Opening, behaviour_in, model_of
from ..model.notes import Note
from ..model.request import StaffingRequest, check_targets
from ..model.scenario import Start, checked_start
from ..model.threshold import Threshold
from . import assumptions, warnings
from .centre import Centre
from .openings import all_targets, clear_within, modelled, targets_of
from .settings import WHAT_IF
from .shrinkage import Shrinkage
from .study import Study
from .work_plan import WorkPlan, amended, is_sampled

Forecasts = Forecast | Mapping[str, Forecast]
"""One queue's forecast, or by name those of queues that share their agents."""


class Job(ABC):
    """One study of a queue, or of queues that share agents. Making it checks all that it can."""

    def __init__(self, study: Study, forecast: Forecasts) -> None:
        if isinstance(forecast, Mapping) or (
            study.shares_agents
            and isinstance(forecast, Forecast)
            and not isinstance(forecast, Centre)
        ):
            from .routing import centre_of

            named = forecast if isinstance(forecast, Mapping) else {forecast.name: forecast}
            forecast = centre_of(study, named)
        self.as_read = forecast
        self.forecast = modelled(study, forecast)
        self.shrinkage = Shrinkage.checked(study.shrinkage, study.absent)
        self.groups = list(forecast.groups) if isinstance(forecast, Centre) else []
        """Their names, where queues share their agents."""
        if len(self.groups) > 1 and study.absent >= 1:
            raise InputError.of(
                "absent-from-which",
                "{@absent} does not say of which group. Give a share, as in {@absent=0.1}.",
            )
        self.study, self._seed = study, study.fresh_seed if study.seed is None else study.seed
        self.method, self._options = study.method, study.method_options
        if behaviour_in(self.forecast).redials and self.method == "exact":
            self.method = registry.AUTO  # With redials, "exact" has always meant the nearest to it.
        job: registry.Job = "staff" if study.job == "staff" else "evaluate"
        registry.check_options(job, self.method, self._options)
        for opening in self.forecast.openings[:1]:
            model = model_of(opening)
            start = "empty" if study.start == "auto" else checked_start(model, study.start)
            if self.groups:
                check_targets(model, all_targets(study, self.forecast))
            features = features_of(model, start)
            if registry.choose(job, self.method, features, self._options).is_sampled:
                self.study = study.replace(seed=self._seed)

    @abstractmethod
    def run(self, progress: Progress = None, format: str = "json") -> WorkPlan:
        """The answer, with its notes and the comparisons that a report in this format shows."""

    @property
    @abstractmethod
    def notes(self) -> list[Note]:
        """The assumptions that are known before the work."""

    @property
    def is_plain(self) -> bool:
        """Whether Erlang C is a fair rival: not for several queues, chat or a backlog."""
        forecast = self.forecast
        return not (self.groups or forecast.carry_over or behaviour_in(forecast).concurrency > 1)

    @cached_property
    def threshold(self) -> Threshold:
        """How the service level that is reported is counted, for each queue."""
        if not isinstance(centre := self.forecast, Centre):
            return self.study.threshold
        return Threshold.of_queues(centre.study_of(n, self.study).threshold for n in centre.queues)

    def request(
        self, opening: Opening, start: Start, every: Floats | None = None, **more: Any
    ) -> StaffingRequest:
        """What the study asks in one opening. `more` are other arguments of the request."""
        study = self.study
        # One of several groups may be off duty.
        fewest = study.given.get("min_agents", 0) if len(self.groups) > 1 else study.min_agents
        more = {"clear_within": clear_within(study, self.forecast)} | more
        targets = targets_of(study, self.forecast, opening)
        return StaffingRequest.checked(
            model_of(opening), targets, start, every, fewest, study.max_agents, **more
        )

    @property
    def without_what_if(self) -> Study:
        return self.study.replace(**dict.fromkeys(self.study.section(WHAT_IF)))

    def options_for(self, opening: Opening) -> dict[str, Any]:
        """The method's options. Each opening has random numbers of its own."""
        if self.study.seed is None and self.method != registry.AUTO:
            return dict(self._options)
        offset = opening.rows.start - self.forecast.openings[0].rows.start
        return self._options | {"seed": (self._seed + offset) % 2**64}

    def concluded(self, plan: WorkPlan, notes: Sequence[Note] = ()) -> WorkPlan:
        """The plan with every note: those known before, those of its figures, and `notes`."""
        if is_sampled(plan) and self.method == registry.AUTO:
            plan = amended(plan, study=self.study.replace(seed=self._seed))
        of_figures = [*assumptions.of_result(plan), *warnings.of_plan(plan)]
        return replace(plan, notes=(*self.notes, *of_figures, *notes))

    def check_settings_matter(self) -> None:
        """Refuse a user's setting that could change nothing. Derived studies may have such."""
        study, behaviour = self.study, behaviour_in(self.forecast)
        if study.max_abandon and not behaviour.hangs_up:
            template = "{@max_abandon} needs {@patience}: without it nobody hangs up."
        elif behaviour.redials and not (behaviour.hangs_up or behaviour.capacity):
            template = "Only lost {#customers} redial, so give {@patience} or {@capacity}."
        elif study.chance and not self.forecast.forecast_error.any():
            template = "{@chance} needs {@forecast_error}: without it every day is alike."
        else:
            return
        raise InputError.of("setting-needs", template)
