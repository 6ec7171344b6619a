"""What each kind of column may be called, in the concepts of `lexicon.WORDS`. This is only data."""

from typing import NamedTuple


class Role(NamedTuple):
    """What a column holds, and the concepts by which its heading says so."""

    name: str
    """As the `columns` setting spells it."""
    holds: str
    """As messages call it."""
    patterns: str
    """Sets of concepts, separated by commas. Those before a bar are preferred to those after."""
    may: str = ""
    """Further concepts that a heading may have."""
    never: str = ""
    """Concepts that rule a heading out. With any other, as in "Sales calls", it fits unsurely.

    Empty: every other concept and unknown word rules it out.
    """
    plain_first: bool = True
    """Whether a heading with no further concept is preferred to one with a better pattern."""


_UNITS = "unit minute min hour hours"
_COUNTING = "calls patients count total incoming volume actual"
_TIMING = f"time duration mean total calls agent customer forecast actual incoming {_UNITS}"
_DURATIONS = "duration handle talk wait hold wrap acd speed patience stay ring"
_FATES = "abandoned answered handled missed held hangup diverted transferred outbound"
_NO_AMOUNT = "time date id name type percent level error low high cost other"

TIME = Role(
    "time",
    "the time",
    "start, start interval, start time, start interval time, start hour | date time, time stamp "
    "| time | interval | time day, time interval | hour",
    f"start time stamp date interval day calls arrival forecast to {_UNITS}",
    never=f"end mean total service threshold target other {_DURATIONS} {_FATES}",
)
DATE = Role(
    "date", "the date", "date", "start calls arrival interval day forecast time", never="end other"
)
DAY = Role("day", "the day", "day, weekday")
MONTH = Role("month", "the month", "month")
YEAR = Role("year", "the year", "year")
INTERVAL_END = Role("end", "the end", "end", "interval time stamp date hour")
COMPLETE = Role("complete", "whether the row is complete", "interval completed")
QUEUE = Role("queue", "the queue", "queue, queue name | skill, skill name | queue id")
CHANNEL = Role("channel", "the channel", "channel", "type name")

CALLS = Role(
    "calls",
    "the volume",
    "offered, calls offered, acd offered | calls, volume, calls volume, arrival, patients, "
    "calls queued, incoming calls volume | incoming, queue volume | forecast | count",
    f"{_COUNTING} offered arrival forecast mean interval day customer channel {_UNITS}",
    never=f"agents agent priority concurrency completed {_NO_AMOUNT} {_DURATIONS} {_FATES}",
)
CALLS_LOW = Role("calls_low", "the low end of the volume", "calls low, volume low, forecast low")
CALLS_HIGH = Role(
    "calls_high", "the high end of the volume", "calls high, volume high, forecast high"
)
ANSWERED = Role(
    "answered",
    "the answered calls",
    "handled, calls handled | acd calls | answered, calls answered",
    f"{_COUNTING} acd",
)
ABANDONED = Role(
    "abandoned",
    "the abandoned calls",
    "abandoned, calls abandoned | missed | hangup",
    f"{_COUNTING} queue",
)
HELD = Role("held", "the calls put on hold", "held | hold", _COUNTING)
AHT = Role(
    "aht",
    "the handle time",
    "mean handle time, mean handle, mean handled time, mean service time | handle time, "
    "handled time, service time, stay",
    _TIMING.replace("total", "patients target interval queue skill channel acd"),
    never="total maximum minimum percent error outbound other",
)
TOTAL_HANDLE_TIME = Role(
    "total_handle_time", "the total handle time", "total handle, total handled time", _TIMING
)
TALK = Role(
    "talk",
    "the talk time",
    "mean talk, mean acd time, task time | talk time, acd time | talk hold | talk",
    _TIMING,
    plain_first=False,
)
HOLD = Role(
    "hold",
    "the hold time",
    "mean hold all | mean hold | hold time | hold",
    f"{_TIMING} wait",
    plain_first=False,
)
WRAP = Role("wrap", "the wrap-up time", "mean wrap | wrap time | wrap", _TIMING, plain_first=False)
AGENTS = Role(
    "agents",
    "the agents",
    "agents, agent count | scheduled",
    "calls count total mean actual forecast scheduled required maximum minimum channel",
    never=f"hours {_NO_AMOUNT}",
)
SCHEDULED = Role("scheduled", "the scheduled staff", "scheduled", "agents count total")

SERVICE_LEVEL = Role(
    "service_level", "the service level", "level percent | level", f"calls actual {_UNITS}"
)
ABANDON_RATE = Role("abandon_rate", "the share abandoned", "abandoned percent", "calls actual")
ASA = Role("asa", "the mean wait", "speed answered | mean answered time | mean wait", _TIMING)
GOAL = Role("goal", "the target", "target level, target", f"percent level {_UNITS}")
THRESHOLD = Role(
    "threshold",
    "the target's time",
    "threshold, target time, target wait",
    f"level target answered time wait percent {_UNITS}",
)
PATIENCE = Role("patience", "the patience", "patience", _TIMING, never="curve error")
PATIENCE_CURVE = Role("patience_curve", "the curve of patience", "patience curve")
FORECAST_ERROR = Role("forecast_error", "the forecast error", "forecast error", "percent")
SHRINKAGE = Role(
    "shrinkage", "the shrinkage", "shrinkage", "percent total mean forecast", never="hours agents"
)
CONCURRENCY = Role(
    "concurrency", "the concurrency", "concurrency", "calls mean maximum agent count", never="time"
)
OCCUPANCY_CAP = Role(
    "max_occupancy", "a cap on occupancy", "maximum occupancy, target occupancy", "percent agent"
)

OF_INTERVALS = (
    *(TIME, DATE, DAY, MONTH, YEAR, QUEUE, CHANNEL, CALLS, CALLS_LOW, CALLS_HIGH, ANSWERED),
    *(ABANDONED, HELD, AHT, TOTAL_HANDLE_TIME, TALK, HOLD, WRAP, AGENTS, SCHEDULED, SERVICE_LEVEL),
    *(ABANDON_RATE, ASA, GOAL, THRESHOLD, PATIENCE, PATIENCE_CURVE, FORECAST_ERROR, SHRINKAGE),
    CONCURRENCY,
)


def _of_a_call(name: str, holds: str, patterns: str, may: str, never: str = "") -> Role:
    return Role(name, holds, patterns, f"calls patients {may}", never, plain_first=False)


_NO_WAIT = "start end stamp date exit percent maximum other"
_MOMENT = f"time stamp date hour {_UNITS}"
# The moment of joining the queue comes before the moment of dialling, which may precede a menu.
ARRIVAL = _of_a_call(
    "arrival",
    "the arrival",
    "menu exit | queued, queued queue, queue entry, queue start | arrival | start | incoming, "
    "offered, entry | time stamp, date time | time, hour | created | date",
    _MOMENT,
    never=f"end exit menu service break {_DURATIONS} {_FATES} other",
)
OF_LOGS = (
    ARRIVAL,
    _of_a_call("date", "the date", "date | day | weekday", "arrival start"),
    _of_a_call(
        "wait",
        "the wait",
        "wait | queue time, queue unit, queue minute, queue min "
        "| to answered, speed answered, answered duration",
        f"{_TIMING} queue",
        never=_NO_WAIT,
    ),
    _of_a_call("ring", "the ring time", "ring", f"{_TIMING} queue", never=_NO_WAIT),
    _of_a_call(
        "answer", "the answer's time", "answered | service start, talk start", f"{_MOMENT} agent"
    ),
    _of_a_call("handle", "the handle time", "handle, handled time, service time", _TIMING),
    _of_a_call(
        "talk", "the talk time", "talk", _TIMING, never="start end stamp date percent wait other"
    ),
    _of_a_call("hold", "the hold time", "hold time | hold", _TIMING),
    _of_a_call("wrap", "the wrap-up time", "wrap time | wrap", _TIMING),
    _of_a_call("end", "the end", "end, hangup time | service exit, service end", _MOMENT),
    _of_a_call("duration", "the whole call's length", "duration, stay", _TIMING),
    _of_a_call(
        "outcome",
        "the outcome",
        "outcome | status | disposition | abandoned | answered | handled | missed",
        "exit end",
    ),
    _of_a_call("agent", "the agent", "agent", "name id"),
    QUEUE,
    _of_a_call("priority", "the priority", "priority", "queue customer"),
    _of_a_call("direction", "the direction", "direction | type", ""),
    _of_a_call("first_id", "the first leg's id", "first id", ""),
    _of_a_call("id", "the call's id", "calls id | id", ""),
    _of_a_call("menu", "the entry to the menu", "menu entry", _MOMENT),
)

_OF_A_SHIFT = "shift time hour hours stamp"
START = Role("start", "the start", "start, entry | time, hour", _OF_A_SHIFT, plain_first=False)
LENGTH = Role("length", "the length", "duration | hours", f"shift time total {_UNITS}")
BREAKS = Role("breaks", "breaks", "break", f"shift time duration unpaid {_UNITS}")
COST = Role("cost", "the cost", "cost", "shift")
OF_SHIFTS = (
    Role("name", "the name", "name, shift name | shift | id, shift id, shift type"),
    START,
    Role("end", "the end", "end, to, exit", _OF_A_SHIFT),
    LENGTH,
    Role("paid", "the paid time", "paid", f"shift time duration {_UNITS}"),
    BREAKS,
    COST,
    Role("min", "the fewest people", "minimum, agents min", "agents count"),
    Role("max", "the most people", "maximum", "agents count"),
    Role("people", "the people", "agents, count, agent count", "count scheduled"),
    Role("days", "the weekdays", "day, weekday", "shift paid"),
    Role("date", "the date", "date", "shift start"),
    Role("group", "the group", "group | skill", "name agent skill"),
)

OF_HOLIDAYS = (
    DATE._replace(patterns="date | day"),
    Role("name", "the name", "name", never="day weekday"),
)
CHANGE = Role("change", "the change", "change | percent", "calls volume percent forecast")
OF_ADJUSTMENTS = (
    DATE._replace(patterns="date | day"),
    Role("last_date", "the last date", "end date, to date"),
    Role("start", "the start", "start", "time hour"),
    Role("end", "the end", "end, to", "time hour"),
    Role("hours", "the hours", "hours, time, hour, interval"),
    QUEUE,
    CHANGE,
    Role("calls", "the volume", "calls, volume, patients, forecast", "calls volume total"),
    Role("aht_change", "the change in handle time", "handle time change", "mean percent"),
)

OF_GROUPS = (
    Role(
        "group",
        "the group's name",
        "group, group name | name | channel, channel name",
        "agent agents skill",
    ),
    Role("skills", "the skills", "skill | queue", "priority level agent handled"),
    Role("cost", "the cost", "cost, hour percent", "hour agent mean percent", never="total"),
    Role("reserve", "the reserve", "reserve", "agents"),
    Role("min", "the fewest agents", "minimum, agents min", "agents count"),
    Role("max", "the most agents", "maximum", "agents count"),
    Role("agents", "the agents", "agents, count, agent count", "count scheduled"),
)
OF_QUEUES = (
    Role(
        "queue", "the queue's name", "queue, queue name | skill, skill name | name | channel, type"
    ),
    Role("target", "the target", "target level, target, level", f"percent service {_UNITS}"),
    THRESHOLD._replace(name="within", patterns=f"within, {THRESHOLD.patterns}"),
    Role("priority", "the priority", "priority", "queue"),
    Role("head_start", "the head start", "headstart", _TIMING),
    PATIENCE,
    AHT,
    CONCURRENCY,
    Role("slowdown", "the slowdown", "slowdown"),
    Role(
        "share",
        "the share of the volume",
        "share | percent",
        "percent calls patients volume arrival",
    ),
    Role("backlog", "the opening backlog", "backlog", "start first created", never="end maximum"),
    Role("carry_over", "whether work carries over", "carryover"),
)

OUTCOMES = {
    "answered": "answered, handled, completed, agent",
    "abandoned": "abandoned, missed, not answered, not handled, hangup",
}
"""The concepts by which a cell says what became of a call."""
