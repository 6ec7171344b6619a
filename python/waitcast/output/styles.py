"""How each kind of figure is written, and what each column is called, in every format."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ..model.calendar import HOUR, MINUTE
from ..model.notes import Note, Spelling, phrase
from ..model.wording import rounded_down

Text: TypeAlias = str | Note
"""A string stands as it is. A note's words, times and settings are spelled for the reader."""


def spelled(text: Text, spelling: Spelling) -> str:
    return text if isinstance(text, str) else text.spelled(spelling)


def counting(count: float, noun: str) -> Note:
    """For example "1,200 calls", with the reader's word for the noun."""
    number = f"{count:,.0f}"
    word = noun if number == "1" else f"{noun}s"
    return phrase("{number} {#" + word + "}", number=number)


class Style(NamedTuple):
    """One kind of figure."""

    spell: Callable[[float], str]
    excel: str = "General"
    margin: Callable[[float], str] = "{:.2g}".format
    """Spells how far a confidence interval reaches."""


def _duration(seconds: float) -> str:
    if math.isinf(seconds):
        return "never"
    minutes, rest = divmod(round(seconds), MINUTE)
    if minutes * MINUTE < HOUR:
        return f"{minutes}:{rest:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def _amount(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 or value == round(value) else f"{value:.1f}"


def _significant(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


LABEL = Style(str)
"""Words. As a first column, they stand on the left."""
DATE = Style(str, "yyyy-mm-dd")
"""A calendar's label. In a workbook, one with a full date or only a time becomes a real one."""
NUMBER = Style("{:,.10g}".format)
MODEL_TIME = Style("{:.10g}".format)
SIGNIFICANT = Style(_significant)
SHARE = Style("{:.1%}".format, "0.0%", "{:.1%}".format)
SIGNED_SHARE = Style("{:+.1%}".format, "+0.0%;-0.0%")
LEVEL = SHARE._replace(spell=rounded_down)
"""A service level, rounded down so that a miss never reads as the target."""
DURATION = Style(_duration, "#,##0.0", "{:,.1f} s".format)
"""Seconds, as 0:07, 4:30 or 3:00:00."""
AMOUNT = Style(_amount, "#,##0.0")
"""Calls or people: whole, unless there are so few that the fraction matters."""
WHOLE = Style("{:,.0f}".format, "#,##0")
TENTHS = Style("{:,.1f}".format, "#,##0.00")
HUNDREDTHS = Style("{:,.2f}".format, "#,##0.00")


class Format(NamedTuple):
    """What a column holds. A label may have two lines."""

    label: Text
    style: Style = NUMBER
    decimals: int | None = None
    """In CSV. None keeps every digit."""


MARGIN = "+/-"
FIELDS = {
    "start": Format("Start", DATE),
    "day": Format("Day", DATE),
    "week": Format("Week", DATE),
    "month": Format("Month", LABEL),
    "queue": Format("Queue", LABEL),
    "weekday": Format("Weekday", LABEL),
    "shift": Format("Shift", LABEL),
    "remark": Format("", LABEL),
    "calls": Format(phrase("{#Calls}"), AMOUNT),
    "peak_calls": Format(phrase("Peak {#calls}"), AMOUNT),
    "redials": Format("Redials", AMOUNT, 6),
    "aht": Format(phrase("{#AHT}"), DURATION),
    "agents": Format(phrase("{#Agents}"), WHOLE),
    "scheduled": Format("Scheduled", AMOUNT),
    "erlang_c_agents": Format("Erlang C", WHOLE),
    "peak_agents": Format(phrase("Peak\n{#agents}"), WHOLE),
    "agent_hours": Format(phrase("{#Agent}\nhours"), TENTHS),
    "scheduled_hours": Format("Scheduled\nhours", TENTHS),
    "erlang_c_hours": Format("Erlang C\nhours", TENTHS),
    "overtime_hours": Format("Overtime\nhours", TENTHS),
    "work_left_hours": Format("After\nclosing", TENTHS),
    "worked_hours": Format("Hours\nworked", TENTHS),
    "paid_hours": Format("Paid\nhours", TENTHS),
    "fte": Format("Full-time\nequivalents", TENTHS),
    "wage_cost": Format("Cost", WHOLE),
    "service_level": Format("Service\nlevel", LEVEL, 8),
    "first_call_service_level": Format("First\ncalls", LEVEL, 8),
    "redial_service_level": Format("Redials", LEVEL, 8),
    "bad_day_service_level": Format("Bad\nday", LEVEL, 8),
    "asa": Format(phrase("{#ASA}"), DURATION, 6),
    "mean_wait": Format("Mean\nwait", DURATION, 6),
    "overtime": Format("Overtime", DURATION, 6),
    "mean_queue": Format("Mean\nqueue", AMOUNT, 6),
    "abandon_probability": Format(phrase("{#Hang\nup}"), SHARE, 8),
    "block_probability": Format("Blocked", SHARE, 8),
    "delay_probability": Format("Delayed", SHARE, 8),
    "tail_probability": Format("Would wait\ntoo long", SHARE, 8),
    "occupancy": Format("Occupancy", SHARE, 8),
    "backlog": Format("Backlog", AMOUNT, 6),
    "peak_backlog": Format("Peak\nbacklog", AMOUNT, 6),
    "closing_backlog": Format("Backlog\nat close", AMOUNT, 6),
    "missed_intervals": Format("Misses", WHOLE),
}


def field_of(name: str) -> Format:
    """A standard error, or a figure for a bad day, is written like the figure itself.

    So is that of one queue or group, as in "agents: sales".
    """
    figure, _, whose = name.partition(": ")
    if whose:
        what = phrase("{#agents}") if figure == "agents" else figure.replace("service_", "")
        return field_of(figure)._replace(label=phrase("{whose}\n{what}", whose=whose, what=what))
    if name.endswith("_stderr"):
        return field_of(name.removesuffix("_stderr"))._replace(label=MARGIN)
    plain = Format(name.replace("_", " ").capitalize())
    return FIELDS.get(name) or FIELDS.get(name.removeprefix("bad_day_"), plain)
