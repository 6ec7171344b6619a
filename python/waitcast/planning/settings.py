"""The one table of settings, which gives the flags, the keywords, the web form and the JSON.

To add a setting, add its row here and read `study.<name>` where it is used.
"""

from functools import cache
from typing import Any, NamedTuple, get_args

from ..methods import registry
from ..model.queue import MOST_CONCURRENCY, ShiftEnd
from ..model.threshold import Definition
from ..model.wording import SETTINGS, listed
from ..readers.dates import ORDERS
from ..readers.durations import UNITS
from ..readers.numbers import MARKS
from . import centre_kinds, kinds
from .compound_kinds import ABSENCE, AGENTS, CLOCK_TIMES, HEAD_START, STAFF_CHANGE, START, pair
from .kinds import Goal, Kind, choice, text, whole_number
from .object_kinds import PATIENCE, SHIFT, TARGET, UNSTORED

# The sections of the help and of the form, in order.
LOAD = "Without a file"
SHIFTS = "Shifts"
TODAY = "Today"
FORECAST = "The forecast"
CALIBRATION = "Past service"
LIVE = "Live waits"
HISTORY = "The history"
GOALS = "Targets"
CENTRE = "Several queues, chat and email"
MODEL = "Callers and agents"
WHAT_IF = "What if"
METHOD = "Method"
LOG = "Reading a call log"
READING = "Reading the file"
REPORT = "The report"
SECTIONS = (
    *(LOAD, SHIFTS, TODAY, FORECAST, CALIBRATION, LIVE, HISTORY),
    *(GOALS, MODEL, CENTRE, WHAT_IF, METHOD, LOG, READING, REPORT),
)

_STAFFING = ("staff", "shifts", "intraday")
_PLANNING = ("staff", "evaluate", "shifts")
_SERVING = (*_PLANNING, "intraday")
_QUEUEING = (*_SERVING, "wait")
_LEARNING = ("fit", "forecast", "calibrate", "replay")
_READING = (*_SERVING, *_LEARNING)


class Field(NamedTuple):
    name: str
    """The keyword in Python."""
    kind: Kind
    help: str
    """Empty for a setting that only Python can give."""
    default: Any = None
    jobs: tuple[str, ...] = ()
    """The commands that take it. Empty: those of its section."""
    needs: tuple[str, ...] = ()
    """It applies only with one of these settings, each a name or name=value."""
    repeats: bool = False
    """Whether it may be given several times, so that its value is a tuple."""
    flag: str = ""
    """Its name on the command line and in JSON, if that is not `name` with dashes."""
    section: str = ""


def _section(section: str, jobs: tuple[str, ...], *rows: Field) -> list[Field]:
    return [
        row._replace(
            section=section, jobs=row.jobs or jobs, flag=row.flag or row.name.replace("_", "-")
        )
        for row in rows
    ]


def _method(job: registry.Job) -> Field:
    names = registry.names(job)
    return Field("method", choice(names), f"{listed(names, 20, 'or')}.", "auto", (job,))


_NAME, _COUNT, _ROLE = text("NAME"), whole_number(0), pair("HEADING=ROLE")
_LOG_COLUMNS = {
    "arrival": "When the call joined the queue.",
    "wait": "How long it waited, until answered or hanging up.",
    "answer": "When it was answered, if there is no wait.",
    "talk": "How long it was handled.",
    "end": "When it ended, if there is no talk time.",
    "outcome": "Whether it was answered or abandoned.",
    "agent": "Who answered it. In a history of intervals: how many were on duty.",
}

# A row a line reads as the table that it is.
# fmt: off
FIELDS = [
    *_section(LOAD, ("staff", "evaluate"),
        Field("calls", kinds.NUMBER, "So many calls in each interval, hour after hour."),
    ),
    *_section(SHIFTS, ("shifts",),
        Field("shifts", kinds.FILE, "A CSV or workbook of the shifts allowed."),
        Field("shifts_sheet", _NAME, "The sheet that lists them.", needs=("shifts",)),
        Field("shifts_columns", _ROLE,
              "What one of its columns holds, such as start, end or cost; or ignore. Repeatable.",
              needs=("shifts",), repeats=True, flag="shifts-column"),
        Field("shift_list", SHIFT, "", repeats=True),
        Field("shift_length", kinds.SHIFT_LENGTH, "Instead: shifts of this length, at any start."),
        Field("breaks", text("TEXT"),
              'Their breaks: "30min after 4h" or, to stagger them, "30min between 3h-5h".',
              needs=("shift_length",)),
        Field("every", kinds.DURATION,
              "How often those may start. Default: each row, or 30min if rows are shorter."),
        Field("unsocial_hours", CLOCK_TIMES,
              "Shifts without a start neither start nor end in these hours, as 00:00-06:00."),
        Field("max_starts", whole_number(1), "The most times of day at which shifts may start."),
        Field("same_days", kinds.DAYS,
              "Weekdays that all get the same shifts, such as Mon-Fri. Repeatable.", (),
              repeats=True),
        Field("stagger", kinds.DURATION,
              "Let each break that has a time move by up to this much, so that people take turns."),
        Field("shrinkage_includes_breaks", kinds.SWITCH,
              "The shrinkage counts the shifts' breaks already. Default: it comes on top of them.",
              False, needs=("shrinkage",)),
        Field("overtime_premium", kinds.NUMBER,
              "The cost of overtime, as a multiple of the shifts' cost an hour.", 1.0),
        Field("time_limit", kinds.DURATION_OR_ENDLESS,
              "Stop improving the roster after this long, or never (inf).", 120.0),
    ),
    *_section(TODAY, ("intraday",),
        Field("actuals", kinds.FILE, "Today's intervals so far, or its call log."),
        Field("now", text("TIME"), "Such as 11:30. Default: the end of the actuals."),
        Field("waiting", _COUNT, "The callers in the queue now.", 0),
        Field("absences", ABSENCE,
              "So many of those scheduled are away: 2 from now on, or 2@13:00-15:00. Repeatable.",
              repeats=True, flag="absent"),
    ),
    *_section(FORECAST, ("forecast",),
        Field("first_date", kinds.DATE,
              "The first date, as 2026-07-01. Default: the first that the history lacks in whole "
              "or in part.", flag="from"),
        Field("days", whole_number(1), "How many dates.", 28),
        Field("holidays", kinds.FILE._replace(metavar="COUNTRY|FILE"),
              "A country, as US or DE-BY; a file of dates; or one date. Repeatable.", repeats=True),
        Field("adjust", kinds.FILE, "Changes that you expect: a date and a change in each row."),
        Field("backtest", kinds.SWITCH,
              "Instead, judge the forecast on the history's own last dates.", False),
        Field("dates", whole_number(1), "How many of those. Default: 56.", needs=("backtest",)),
        Field("by", choice(("interval", "day")), "A table line for each interval or each day."),
    ),
    *_section(CALIBRATION, ("calibrate",),
        Field("within", kinds.DURATION_OR_ZERO, "The service level's threshold. Default: 20s."),
        Field("paid_time", kinds.HOURS, "The hours of each person in a daily head count.",
              8 * 3600.0),
    ),
    *_section(LIVE, ("replay",),
        Field("head_start", HEAD_START,
              "A priority or queue of the log that counts as having joined earlier: vip=90s. "
              "Repeatable.", repeats=True),
    ),
    *_section(HISTORY, _LEARNING,
        Field("interval", kinds.DURATION,
              "The length of a row. Default: the history's, at least 15min; 30min for a log.",
              jobs=("fit", "forecast")),
        Field("since", text("DATE"), "The first date to learn from, as 2026-01-31."),
        Field("until", text("DATE"), "The last one."),
        Field("skip", text("DATES"), "Dates to leave out, with commas between.", repeats=True),
        Field("aht", kinds.DURATION, "One mean handle time for all rows.",
              jobs=("fit", "forecast", "calibrate")),
    ),
    *_section(GOALS, _SERVING,
        Field("target", kinds.GOAL, "80/20 is 80% in 20 s.", Goal(0.8, 20.0)),
        Field("targets", TARGET, "", repeats=True),
        Field("definition", choice(get_args(Definition)),
              "How the service level counts hang-ups: offered, exclude-short, credit-short or "
              "answered.", "offered", (*_SERVING, "calibrate")),
        Field("short", kinds.DURATION_OR_ZERO,
              "Under exclude-short, hang-ups this quick do not count. Default: the target's time.",
              needs=("definition=exclude-short",)),
        Field("over", choice(("interval", "day")),
              "Meet the target in every interval, or over each day: interval or day.", "interval"),
        Field("floor", kinds.FLOOR,
              "With a target for the day, the least service level of any interval. Default: 10 "
              "points less.", needs=("over=day",)),
        Field("chance", kinds.CHANCE,
              "With a forecast error, meet the targets this often, such as 90%. Default: on "
              "average."),
        Field("max_occupancy", kinds.LIMIT, "The busiest that agents may be."),
        Field("max_asa", kinds.DURATION, "The longest average speed of answer."),
        Field("max_abandon", kinds.LIMIT, "The most callers that may hang up."),
        Field("clear_within", kinds.DURATION_OR_ENDLESS,
              "At closing, the last crew must have started everyone within this time, or any "
              "(inf).", 900.0, _STAFFING),
        Field("budget", kinds.HOURS, "Serve best within these paid hours; only report the target.",
              jobs=("shifts",)),
        Field("best", choice(("service-level", "abandonment", "asa", "mean-wait", "long-waits")),
              "What a budget makes best: service-level (the default), abandonment, asa, mean-wait "
              "or long-waits.",
              jobs=("shifts",), needs=("budget",)),
    ),
    *_section(MODEL, _SERVING,
        Field("ahead", _COUNT, "The callers waiting in front.", jobs=("wait",)),
        Field("agents", _COUNT, "The agents on duty now, all of them busy.", jobs=("wait",)),
        Field("changes", STAFF_CHANGE,
              "Staffing to come: +5@2min, -3@90s, or 25@10min for 25 in all. May be repeated.",
              (), ("wait",), repeats=True, flag="change"),
        Field("agents", AGENTS,
              "One number for all rows, by group as sales=5,general=12, or the column to read. "
              "Default: a column such as agents.",
              jobs=("evaluate", "intraday")),
        Field("aht", kinds.DURATION, "One mean handle time for all calls.", jobs=_QUEUEING),
        Field("patience", PATIENCE,
              "How long callers wait, on average, before they hang up. Default: for ever (inf), "
              "unless a file's column gives it.", jobs=_QUEUEING),
        Field("aht_cv", kinds.NUMBER,
              "The handle times' standard deviation over their mean; 0 if fixed. Default: "
              "exponential.", jobs=_QUEUEING),
        Field("patience_cv", kinds.NUMBER, "The same for patience.", jobs=_QUEUEING),
        Field("cv_shape", choice(("lognormal", "gamma")), "Their shape: lognormal or gamma.",
              "lognormal", _QUEUEING, needs=("aht_cv", "patience_cv")),
        Field("shift_end", choice(get_args(ShiftEnd)),
              "What a busy agent does when the shift ends: finish (the default), handoff or "
              "preempt.", jobs=_QUEUEING),
        Field("preempted_patience", kinds.DURATION_OR_ENDLESS,
              "Under preempt, the patience of interrupted callers, or inf. Default: as others'.",
              jobs=_QUEUEING, needs=("shift_end=preempt",)),
        Field("forecast_error", kinds.FORECAST_ERROR,
              "How uncertain a day's volume is, such as 7%. Default: the file's column, or none."),
        Field("retry_probability", kinds.SHARE, "The share of lost callers who redial."),
        Field("retry_time", kinds.DURATION, "The mean time until they do."),
        Field("shrinkage", kinds.SHRINKAGE,
              "The share of scheduled time spent off the phones, such as 30%."),
        Field("capacity", whole_number(1),
              "The lines: a caller who finds them all taken is blocked."),
        Field("start", START,
              "The queue at the start: auto, empty, steady, periodic, a number of callers, or "
              "by queue as email=120.",
              "auto", _PLANNING),
        Field("min_agents", _COUNT, "The fewest on the phones while open.", 1, _STAFFING),
        Field("max_agents", whole_number(1), "The most on the phones.", jobs=_STAFFING),
        Field("every", kinds.DURATION,
              "How often staffing may change. Default: each row, or 30min for rows under 15min.",
              jobs=("staff", "intraday")),
        Field("smooth", kinds.SWITCH,
              "Let staffing rise and fall only as demand does. Default: where the fewest agents "
              "would zigzag, or work much overtime.", jobs=("staff",)),
    ),
    *_section(CENTRE, _PLANNING,
        Field("groups", centre_kinds.GROUPS,
              "A row for each group of agents: its skills, and any cost, reserve, min and max."),
        Field("queues", centre_kinds.QUEUES,
              "A row for each queue: its target, priority, head start, patience, handle time, "
              "concurrency or share of one volume."),
        Field("priority", centre_kinds.PRIORITY,
              "The queues share their agents, in this order: vip,sales+support. A plus joins "
              "equals, and those not named come last."),
        *(field for name in ("groups", "queues") for field in (
            Field(f"{name}_sheet", _NAME, f"The sheet that lists the {name}.", needs=(name,)),
            Field(f"{name}_columns", _ROLE, "What a column of it holds, or ignore. Repeatable.",
                  needs=(name,), repeats=True, flag=f"{name}-column"),
        )),
        Field("concurrency", whole_number(1, MOST_CONCURRENCY),
              "The chats that an agent holds at once.", jobs=_QUEUEING),
        Field("slowdown", centre_kinds.SLOWDOWN,
              "How much longer each takes with 1, 2, 3 in hand, as 1,1.3,1.7. Default: the handle "
              "time is that at full concurrency.", jobs=_QUEUEING),
        Field("carry_over", kinds.SWITCH,
              "For email: the backlog stays overnight, and the target counts open time only.",
              False),
        Field("time_limit", kinds.DURATION_OR_ENDLESS,
              "Where the plan is simulated: take the best after about this long.", jobs=("staff",)),
    ),
    *_section(WHAT_IF, _PLANNING,
        Field("volume_change", kinds.CHANGE, "More or fewer calls: +10%, -5%.", 0.0),
        Field("aht_change", kinds.CHANGE, "Longer or shorter handle times.", 0.0),
        Field("absent", kinds.ABSENT, "So many of those scheduled stay away.", 0),
    ),
    *_section(METHOD, _QUEUEING,
        _method("staff"),
        _method("evaluate")._replace(jobs=("evaluate", "shifts")),
        _method("wait"),
        Field("replications", whole_number(1, 10**10), "How often to sample."),
        Field("seed", kinds.SEED,
              "Fixes the random numbers. Default: a fresh one, which is printed."),
        Field("threads", whole_number(1), "Threads to sample on. Default: one for each CPU."),
        Field("max_iterations", whole_number(1), "For solsa and isa: when to give up.",
              jobs=("staff",)),
        Field("tolerance", _COUNT, "For solsa: it stops at changes of so few agents. Default: 1.",
              jobs=("staff",)),
        Field("step", kinds.DURATION, "For solsa: how finely it looks within a row.",
              jobs=("staff",)),
        Field("distributions", choice(("sampled", "exact")),
              "For solsa: the queue's are sampled (the default) or exact.", jobs=("staff",)),
        Field("refine", kinds.SWITCH, "For isa: go on past the paper's own iteration. Default: on.",
              jobs=("staff",)),
        Field("antithetic", kinds.SWITCH, "For g-case: draw paths in mirrored pairs. Default: on.",
              jobs=("evaluate",)),
        *(Field(name, UNSTORED, "", jobs=("evaluate",))
          for name in ("function", "function_of", "records", "arrival_times")),
        Field("bound", choice(("lower", "upper")), "For poisson-sums: its lower or upper bound.",
              jobs=("wait",)),
        Field("lookahead", kinds.DURATION_OR_ZERO,
              "With a bound: bound the mean too, from this much of the staffing to come.",
              jobs=("wait",)),
        Field("closure", choice(("fluid", "gaussian")),
              "For diffusion: fluid (the default) or gaussian.", jobs=("wait",)),
    ),
    *_section(LOG, ("fit", "forecast", "replay"),
        *(Field(f"{role}_column", _NAME, help) for role, help in _LOG_COLUMNS.items()),
        Field("outcomes", pair("WORD=MEANING", ("answered", "abandoned", "ignored")),
              "What one of the log's outcomes means: answered, abandoned or ignored. Repeatable.",
              repeats=True, flag="outcome"),
    ),
    *_section(READING, _READING,
        Field("queue", _NAME, "The one queue to read, of a file with several."),
        Field("sheet", _NAME, "The one sheet to read, of a workbook."),
        Field("open_hours", text("HOURS"),
              '24/7, 08:00-20:00 or "Mon-Fri 8-20, Sat 9-13". Default: as the calls show.',
              flag="open"),
        Field("time_column", _NAME, "The column with each row's start."),
        Field("date_column", _NAME, "The column with the date, if that stands apart."),
        Field("queue_column", _NAME, "The column that tells the queues apart."),
        Field("calls_column", _NAME, "The column with the volume, or several as A+B."),
        Field("aht_column", _NAME, "The column with the mean handle time, or A+B."),
        Field("columns", _ROLE, "What any column holds, as Offer=calls. Repeatable.", repeats=True,
              flag="column"),
        Field("ignored_columns", text("HEADING"), "A column not to read. Repeatable.",
              repeats=True, flag="ignore-column"),
        Field("aht_unit", choice(UNITS), "The unit of that column: ms, s, min, h or day."),
        Field("interval", kinds.DURATION, "The length of a row.", jobs=_SERVING),
        Field("year", _COUNT, "The year of the first date, if dates have none."),
        Field("date_order", choice(ORDERS), "For dates such as 01/02/26: dmy, mdy or ymd."),
        Field("decimal", choice(MARKS), "For numbers such as 1,234: point or comma."),
        Field("timezone", _NAME, "Convert UTC times to a zone such as Europe/London."),
        Field("encoding", _NAME, "The text's encoding, such as cp1251."),
    ),
    *_section(REPORT, _PLANNING,
        Field("by", choice(("interval", "day", "week", "month")),
              "A table line for each interval, day, week or month. Default: interval or day."),
        Field("title", text("TEXT"), "The report's title."),
        Field("words", choice(SETTINGS), f"Whose words to use: {listed(SETTINGS, last='or')}.",
              jobs=_SERVING),
        Field("weekly_hours", kinds.HOURS, "A full-time week, for full-time equivalents.",
              40 * 3600.0),
        Field("wage", kinds.NUMBER, "The cost of one paid hour."),
        Field("within", kinds.DURATION_OR_ZERO,
              "Also give the chance that the wait is over by then.", jobs=("wait",)),
    ),
]
# fmt: on


@cache
def fields_of(job: str) -> dict[str, Field]:
    """The settings that a command takes, by name."""
    return {field.name: field for field in FIELDS if job in field.jobs}


def flags_of(job: str) -> dict[str, Field]:
    """Those that can be written as text, by their flags: what each front end offers."""
    return {field.flag: field for field in fields_of(job).values() if field.help}


BY_NAME = {field.name: field for field in FIELDS}
"""A row for each name. Rows of one name are spelled alike."""
