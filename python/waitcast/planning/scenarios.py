"""Named variations of a study, each run on the same source."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..methods.progress import Progress, equal_stages
from ..model.errors import InputError
from ..model.wording import quoted
from ..readers.sources import Source, loaded
from .commands import COMMANDS, carry_out
from .outcome import Outcome
from .study import Study

BASE = "Base"
"""The name of the study that the others vary."""
MOST_SCENARIOS = 20


def studies_of(
    job: str, texts: Mapping[str, Any], variations: Iterable[str], stored_file: Path | None
) -> tuple[Study, dict[str, Study]]:
    """A run's study and any scenarios, from what a person wrote and from a stored study.

    The `texts` are as `Study.from_text` takes them, and override the stored scenarios too.
    """
    stored, scenarios = _read(stored_file) if stored_file else (None, {})
    study = Study.from_text(job, texts, stored)
    if not COMMANDS[job].plans:
        return study, {}
    scenarios = {name: Study.from_text(job, texts, each) for name, each in scenarios.items()}
    if varied := _varied(study, variations):
        scenarios = (scenarios or {BASE: study}) | varied
    return study, scenarios


def _varied(study: Study, texts: Iterable[str]) -> dict[str, Study]:
    """A study for each text such as "Busy: volume-change=+10%; target=90/20".

    A setting with nothing after its equals sign goes back to its default.
    """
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
        changed = {key: values or None for key, values in given.items()}
        try:
            studies[name] = Study.from_text(study.job, changed, study)
        except InputError as error:
            raise _of_scenario(name, error) from None
    return studies


def _read(path: Path) -> tuple[Study, dict[str, Study]]:
    """A stored study and its scenarios. Most have none."""
    from ..readers.study import read_study  # Most runs have no need of JSON.

    stored: Any = read_study(path)
    study = Study.from_dict(stored, str(path))
    named = stored.get("scenarios", {})
    if not isinstance(named, dict):
        named = {"": None}  # Which is refused as any other damage is.
    return study, {
        name: Study.from_dict(stored | {"settings": settings}, str(path))
        for name, settings in named.items()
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
    plans = {}
    source = loaded(source)
    stages = equal_stages(progress, len(studies))
    for (name, study), stage in zip(studies.items(), stages, strict=True):
        study.fresh_seed = seed
        try:
            plan = carry_out(study, source, stage, format).result
        except InputError as error:
            raise _of_scenario(name, error) from None
        if isinstance(plan, list):
            template = "Scenarios compare one plan at a time. Choose a queue with {@queue}."
            raise InputError.of("scenarios-of-queues", template)
        plans[name] = plan
    return Outcome(plans, [])


def _of_scenario(name: str, error: InputError) -> InputError:
    template = "In the scenario {name}: {reason}"
    return InputError.of(error.note.code, template, name=quoted(name), reason=error.note)
