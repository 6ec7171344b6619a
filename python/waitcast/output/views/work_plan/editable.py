"""Plans as data for the screens on which a person changes the agents. Figures are spelled here."""

from collections.abc import Mapping
from typing import Any

from ....model.calendar import DAY, describe_clock
from ....model.notes import Spelling, phrase
from ....model.wording import Z_95
from ....planning.work_plan import WorkPlan, is_sampled, measure_of, study_of, summary_of
from ...report import Tile
from ...styles import AMOUNT, LEVEL, SHARE, WHOLE, spelled
from . import figures, overview, tables
from .periods import Periods


def grid(plan: WorkPlan, spelling: Spelling) -> dict[str, Any]:
    """Each day's open rows, the totals, and the roster by group. A lone group has no name."""
    forecast, periods = plan.forecast, Periods(plan.forecast)
    levels = measure_of(plan, "service_level")
    days = []
    for number, rows in zip(periods.numbers, periods.days, strict=True):
        if summary := summary_of(plan, rows):
            cells = [
                {
                    "row": row,
                    "time": describe_clock(forecast.times[row] % DAY),
                    "calls": AMOUNT.spell(forecast.calls[row]),
                    "level": LEVEL.spell(levels[row]),
                    "missed": bool(plan.missed[row]),
                }
                for row in range(rows.start, rows.stop)
                if forecast.open[row]
            ]
            level = LEVEL.spell(summary.service_level)
            days.append({"name": periods.day_name(number), "level": level, "cells": cells})
    tiles, caveat = [], "These figures are approximate." if plan.approximate else ""
    if plan.overall is not None:
        total = figures.together(plan, periods)
        tiles = [
            Tile("Paid hours", figures.hours_style(plan).spell(total["paid_hours"])),
            Tile("Misses", WHOLE.spell(total["missed_intervals"])),
            *_service(plan),
        ]
        if is_sampled(plan):
            margin = Z_95 * total["service_level_stderr"]
            caveat = f"Simulated: the service level is within ±{margin:.1%}, an interval's less so."
    rosters = {name: part.scheduled.tolist() for name, part in (plan.groups or {"": plan}).items()}
    return {"days": days, "rosters": rosters, "tiles": _spelled(tiles, spelling), "caveat": caveat}


def calculation(
    plan: WorkPlan, nearby: Mapping[int, WorkPlan | None], spelling: Spelling
) -> dict[str, Any]:
    """The plan for one steady load, and the service of each number of agents near it."""
    options = []
    for agents, scored in nearby.items():
        level = float(measure_of(scored, "service_level")[0]) if scored else 0.0
        options.append(
            {
                "agents": agents,
                "level": level,
                "label": LEVEL.spell(level),
                "missed": not (scored and scored.feasible),
                "tiles": _spelled(_service(scored), spelling) if scored else None,
            }
        )
    return {
        "agents": int(plan.agents[0]),
        "scheduled": int(plan.scheduled[0]),
        "goal": study_of(plan).target.share,
        "options": options,
    }


def _service(plan: WorkPlan) -> list[Tile]:
    overall = plan.overall
    assert overall is not None
    tiles = [
        Tile("Service level", LEVEL.spell(overall.service_level), overview.answered_within(plan)),
        overview.speed_of_answer(overall.asa),
    ]
    if "abandon_probability" in tables.service_columns(plan):
        share = SHARE.spell(overall.abandon_probability)
        tiles.append(Tile(phrase("{#Hang up}"), share, phrase("of {#calls}")))
    return [*tiles, Tile("Occupancy", SHARE.spell(overall.occupancy), "of the time busy")]


def _spelled(tiles: list[Tile], spelling: Spelling) -> list[dict[str, str]]:
    return [{k: spelled(text, spelling) for k, text in tile._asdict().items()} for tile in tiles]
