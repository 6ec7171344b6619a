"""From forecasts, and a study's groups, queues and priorities, to the centre that they make."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..model.errors import InputError
from ..model.forecast import Forecast, stated_in
from ..model.notes import Listed, Note, Place, assumption, lineage, phrase, warning
from ..model.system import Group, check_skills
from ..model.wording import percent, quoted
from ..readers.centres import GroupRow, matching_name, read_groups, read_queues
from ..readers.table import all_quoted
from . import kinds
from .centre import Centre, on_one_timeline
from .side_files import read_side_file
from .study import Study

_SHARES_OFF_BY = 0.0101  # Three times 33% is everything.

_Reader = Callable[..., Forecast]
"""Makes a queue's forecast, perhaps with other keywords of `read_forecast`."""
_Settings = dict[str, dict[str, Any]]


def centre_of(study: Study, forecasts: Mapping[str, Forecast | _Reader]) -> Centre:
    if not forecasts:
        raise InputError.of("no-queues", "There are no queues. Give a forecast for each by name.")
    settings, notes = _queue_settings(study)
    rows, of_groups = _group_rows(study)
    notes += of_groups
    origins = _origins(list(forecasts), settings, _file_of(study.queues) or Place("queues"))
    settings = {matching_name(name, origins) or name: given for name, given in settings.items()}
    if study.queues is not None and (unlisted := [n for n in origins if n not in settings]):
        template = "{@queues} has no row for {names}, so the general settings hold there."
        kind = assumption if isinstance(study.queues, Mapping) else warning
        notes.append(kind("queue-unlisted", template, names=all_quoted(unlisted)))

    levels = _levels(study, settings, list(origins))
    groups = {name: _group(row, list(origins), levels) for name, row in rows.items()}
    groups = groups or {"all": Group(levels or [*dict.fromkeys([*settings, *origins])])}
    written = {name: row for name, row in rows.items() if isinstance(row, GroupRow)}
    if study.priority and rows and all(row.is_ranked for row in written.values()):
        template = "{@priority} is not used, since each of the {@groups} orders its own skills."
        notes.append(warning("priority-unused", template))

    queues: dict[str, Forecast] = {}
    for origin, given in forecasts.items():
        parts = {name: settings.get(name, {}) for name in origins if origins[name] == origin}
        forecast = _read(study, given, parts, list(groups)) if callable(given) else given
        if not isinstance(forecast, Forecast):
            template = "The queue {name} must be a waitcast.Forecast, not a {kind}."
            what = type(forecast).__name__
            raise InputError.of("not-a-forecast", template, name=quoted(origin), kind=what)
        queues |= _shared_out(forecast, parts, notes)
    try:
        check_skills(queues, groups)
    except InputError as error:
        place = _file_of(study.groups)
        raise InputError(error.note.at(place) if place else error.note) from None

    notes += _describe(groups, settings)
    head_counts = {name: row.agents for name, row in written.items() if row.agents is not None}
    source = _common_source(queues)
    return Centre(on_one_timeline(queues), groups, settings, notes, source, head_counts)


def _file_of(given: object) -> Place | None:
    """For a setting that is a file, or else a mapping of what the file would say."""
    return None if isinstance(given, Mapping | None) else Place(kinds.FILE.spell(given))


def _queue_settings(study: Study) -> tuple[_Settings, list[Note]]:
    if _file_of(study.queues) is None:
        return dict(study.queues or {}), []
    settings, notes = read_side_file(study, "queues", read_queues)
    for given in settings.values():
        if "within" in given or "goal" in given:
            goal, within = study.target
            given["target"] = kinds.Goal(given.pop("goal", goal), given.pop("within", within))
    return settings, notes


def _group_rows(study: Study) -> tuple[Mapping[str, Group | GroupRow], list[Note]]:
    if _file_of(study.groups) is None:
        return study.groups or {}, []
    return read_side_file(study, "groups", read_groups)


def _origins(names: Sequence[str], settings: _Settings, place: Place) -> dict[str, str]:
    """For each queue, the forecast that has its volume: its own, or the one that is shared out."""
    listed = {matching_name(name, names) for name in settings}
    parts = [name for name in settings if matching_name(name, names) is None]
    spare = [name for name in names if name not in listed]
    if len(names) == 1 and parts and all("share" in given for given in settings.values()):
        parts, spare = list(settings), list(names)
    if spare == [""] and len(parts) == 1 and "share" not in settings[parts[0]]:
        return {parts[0]: ""}
    if stray := [name for name in parts if "share" not in settings[name] or len(spare) != 1]:
        fix = "Correct the name, or give each queue a share of one volume."
        if not any(names):
            fix = "Give each queue its share of the one volume, or give {@queue_column}."
        raise InputError.of(
            "unknown-queue",
            "there is no forecast for {names}. The forecast has {known}. " + fix,
            place,
            names=all_quoted(stray),
            known=all_quoted(names) if any(names) else "one queue, with no name",
        )
    total = sum(settings[name]["share"] for name in parts)
    if parts and abs(total - 1) > _SHARES_OFF_BY:
        raise InputError.of(
            "shares-not-whole",
            "the shares of {names} add up to {total}. Make them 100%.",
            place,
            names=all_quoted(parts),
            total=percent(total),
        )
    if not parts and "" in names:
        raise InputError.of(
            "queue-unnamed",
            "The forecast has one queue, with no name. Tell its queues apart with "
            "{@queue_column}, or give each a share of the volume in {@queues}.",
        )
    return {
        queue: name for name in names for queue in (parts if parts and name in spare else [name])
    }


def _read(study: Study, reader: _Reader, parts: _Settings, groups: Sequence[str]) -> Forecast:
    """The volume of these queues. It needs no handle times, if each of them has its own."""
    rosters = groups if study.job == "evaluate" else ()
    times = [given.get("aht") for given in parts.values()]
    if not all(times):
        return reader(groups=rosters)
    forecast = reader(groups=rosters, aht=times[0], aht_column=None)
    return forecast.replace(notes=[note.renamed({"aht": "queues"}) for note in forecast.notes])


def _shared_out(forecast: Forecast, parts: _Settings, notes: list[Note]) -> dict[str, Forecast]:
    """A forecast for each queue that has some or all of this one's volume."""
    shares = {name: given["share"] if len(parts) > 1 else 1.0 for name, given in parts.items()}
    total = sum(shares.values())
    queues: dict[str, Forecast] = {}
    for name, given in parts.items():
        changes = {"aht": given["aht"]} if "aht" in given else {}
        if queues:  # The roster of a shared volume counts once.
            changes |= {"agents": None, "_stated": replace(stated_in(forecast), rosters={})}
        queues[name] = forecast.replace(name=name, volume_factor=shares[name] / total, **changes)
    if len(parts) > 1:
        each = [f"{name} {percent(round(share / total, 4))}" for name, share in shares.items()]
        template = "One volume is shared out, alike in every row: {shares}."
        notes.append(assumption("shares", template, shares=Listed(each)))
    return queues


def _common_source(queues: Mapping[str, Forecast]) -> str:
    """What messages call them all: the sheet or the file that they share."""
    levels = zip(*(lineage(queue.source) for queue in queues.values()), strict=False)
    common = [alike[0] for alike in levels if len(set(alike)) == 1]
    return common[-1] if common else "the forecasts"


def _levels(study: Study, settings: _Settings, queues: Sequence[str]) -> list[list[str]]:
    """The queues in order of priority, with those that have none last. Empty if none has one."""
    ranks = {name: given["priority"] for name, given in settings.items() if "priority" in given}
    if study.priority is not None:
        ranks = {}
        for rank, level in enumerate(study.priority):
            whole = matching_name("+".join(level), queues)  # A name may have a plus in it.
            for written in [whole] if whole else level:
                name = _known(written, queues, phrase("{@priority} names"), None)
                if name in ranks:
                    template = "{@priority} names {name} twice. Keep it in one place."
                    raise InputError.of("skill-repeated", template, name=quoted(name))
                ranks[name] = rank
    order = sorted({ranks.get(name, np.inf) for name in queues}) if ranks else []
    return [[name for name in queues if ranks.get(name, np.inf) == rank] for rank in order]


def _group(row: Group | GroupRow, queues: Sequence[str], levels: list[list[str]]) -> Group:
    """Skills that their row does not rank follow the queues' priorities, if there are any."""
    if isinstance(row, Group):
        return row
    subject = phrase("the group {name} has the skill", name=quoted(row.name))
    skills = [[_known(name, queues, subject, row.place) for name in level] for level in row.skills]
    served = [name for level in skills for name in level]
    if levels and not row.is_ranked and len(set(served)) == len(served):
        skills = [kept for level in levels if (kept := [n for n in level if n in served])]
    reserve = row.reserve
    if isinstance(reserve, Mapping):
        subject = phrase("the group {name} has a reserve for", name=quoted(row.name))
        reserve = {_known(name, served, subject, row.place): n for name, n in reserve.items()}
    elif reserve and len(skills) < 2:
        template = "a reserve holds back one skill for others. Name it, as in {example}."
        example = quoted(f"{served[-1]}={reserve}")
        raise InputError.of("reserve-unclear", template, row.place, example=example)
    else:
        reserve = dict.fromkeys(skills[-1], reserve) if reserve else {}
    try:
        return Group(skills, row.cost, reserve, row.fewest, row.most)
    except InputError as error:
        raise InputError(error.note.at(row.place)) from None


def _known(written: str, queues: Sequence[str], subject: Note, place: Place | None) -> str:
    if (name := matching_name(written, queues)) is not None:
        return name
    from difflib import get_close_matches

    close = get_close_matches(written.lower(), queues, 1)
    raise InputError.of(
        "unknown-skill",
        "{subject} {name}, and there is no such queue. {fix}",
        place,
        subject=subject,
        name=quoted(written),
        fix=phrase(
            "Did you mean {names}?" if close else "Choose from {names}.",
            names=all_quoted(close or queues, "or"),
        ),
    )


def _describe(groups: Mapping[str, Group], settings: _Settings) -> list[Note]:
    notes = []
    for name, group in groups.items():
        kept = [
            phrase("{queue} only if {count:,} stay free", queue=queue, count=count)
            for queue, count in group.reserve.items()
            if count
        ]
        notes.append(
            assumption(
                "group",
                "{group} {skills}.{reserves}",
                group=phrase(
                    "One pool takes" if list(groups) == ["all"] else "The group {name} takes",
                    name=quoted(name),
                ),
                skills=", then ".join(" or ".join(level) for level in group.skills),
                reserves=phrase(" It starts {kept}.", kept=Listed(kept)) if kept else "",
            )
        )
    if len(groups) > 1:
        template = "An arrival goes to the first of those groups with the skill and somebody free."
        notes.append(assumption("routing", template))
    starts = [
        phrase("{name} {time:seconds}", name=name, time=given["head_start"])
        for name, given in settings.items()
        if given.get("head_start")
    ]
    if starts:
        template = "Among queues of equal priority, these have a head start: {starts}."
        notes.append(assumption("head-start", template, starts=Listed(starts)))
    return notes
