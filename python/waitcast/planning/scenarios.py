"""Named variations of a study, each run on the same source."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..methods.progress import Progress, equal_stages
from ..model.errors import InputError
from ..model.wording import quoted
from ..readers.sources import Source, loaded
from .commands import carry_out
from .histories import Outcome
from .settings import fields_of
from .study import Study
from .work_plan import WorkPlan

BASE = "Base"
"""The name of the study that the others vary."""
MOST_SCENARIOS = 20


def varied(study: Study, texts: Iterable[str]) -> dict[str, Study]:
    """A study for each text such as "Busy: volume-change=+10%; target=90/20".

    A setting with nothing after its equals sign goes back to its default.
    """
    names = {field.flag: field.name for field in fields_of(study.job).values()}
    studies: dict[str, Study] = {}
    for text in texts:
        name, _, rest = map(str.strip, text.partition(":"))
        changes = [change.partition("=") for change in rest.split(";") if change.strip()]
        if not (name and changes and all(sign for _, sign, _ in changes)):
            raise InputError.of(
                "bad-scenario",
                "{@scenario} {text} needs a name and changes, such as "
                '"Busy: volume-change=+10%; target=90/20".',
                text=quoted(text),
            )
        if name in studies:
            template = "Two scenarios are called {name}. Rename one."
            raise InputError.of("scenario-twice", template, name=quoted(name))
        given: dict[str, list[str]] = {}
        for key, _, value in changes:
            values = given.setdefault(key.strip().lstrip("-").replace("_", "-"), [])
            values += filter(None, [value.strip()])
        kept = study.replace(
            **{names[key]: None for key in given if key in names and not given[key]}
        )
        try:
            studies[name] = Study.from_text(study.job, given, kept)
        except InputError as error:
            raise _of_scenario(name, error) from None
    return studies


def to_dict(studies: Mapping[str, Study]) -> dict[str, Any]:
    """The stored form of the first study, with the settings of all under "scenarios"."""
    each = {name: study.to_dict()["settings"] for name, study in studies.items()}
    return next(iter(studies.values())).to_dict() | {"scenarios": each}


def from_dict(stored: Any, source: str) -> dict[str, Study]:
    """Those in a stored study, or in a result that carries it. Most have none."""
    Study.from_dict(stored, source)
    study = stored if "format" in stored else stored["study"]
    named = study.get("scenarios", {})
    return {
        name: Study.from_dict(study | {"settings": settings}, source)
        for name, settings in (named.items() if isinstance(named, dict) else [("", None)])
    }


def compare(
    studies: Mapping[str, Study],
    source: Source | None,
    progress: Progress = None,
    format: str = "json",
) -> Outcome:
    """A plan for each study, by its name."""
    if not 0 < len(studies) <= MOST_SCENARIOS:
        template = "There are {count} scenarios. Give from 1 to {limit}."
        raise InputError.of("past-limit", template, count=len(studies), limit=MOST_SCENARIOS)
    # Scenarios that sample share their random numbers, so that they differ by their settings alone.
    seed = next(iter(studies.values())).fresh_seed
    plans: dict[str, WorkPlan] = {}
    source = loaded(source)
    stages = equal_stages(progress, len(studies))
    for (name, study), stage in zip(studies.items(), stages, strict=True):
        study.fresh_seed = seed
        try:
            plan = carry_out(study, source, stage, format).result
        except InputError as error:
            raise _of_scenario(name, error) from None
        if not isinstance(plan, WorkPlan):
            template = "Scenarios compare one plan at a time. Choose a queue with {@queue}."
            raise InputError.of("scenarios-of-queues", template)
        plans[name] = plan
    return Outcome(plans, [])


def _of_scenario(name: str, error: InputError) -> InputError:
    template = "In the scenario {name}: {reason}"
    return InputError.of(error.note.code, template, name=quoted(name), reason=error.note)
