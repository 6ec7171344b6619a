"""Which column of a call log holds what, and whether a table is a call log at all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...model.calendar import MINUTE
from ...model.errors import InputError
from .. import columns, names
from ..clock import split_stamp
from ..durations import UNIT_SPELLINGS
from ..table import Table

_SUFFIXES = frozenset([*UNIT_SPELLINGS, "utc", "gmt", "local"]) - {"d", "day", "days"}


class Role(names.Role):
    """A unit or a time zone may follow the name, as in wait_seconds."""

    def exact_matches(self, header: Sequence[str]) -> list[int]:
        split = [names.words(name) for name in header]
        bare = [
            " ".join(words[:-1]) if len(words) > 1 and words[-1] in _SUFFIXES else name
            for name, words in zip(header, split, strict=True)
        ]
        return super().exact_matches(bare)


# The moment of joining the queue comes before the moment of dialling, which may precede a menu.
ARRIVAL = Role(
    exact="vruexit queuedat enqueuedat enqueuetime enqueuetimestamp queueenqueuetimestamp "
    "queueentry queueentrytime queuestart queuestarttime enteredqueue arrival arrivaltime arrived "
    "arrivedat arrivaldatetime arrivaltimestamp callstart callstarttime initiationtimestamp "
    "start starttime startedat started datetime timestamp calltime calldatetime time createdat "
    "created calldate"
)
MENU_ENTRY = Role(exact="vruentry")
DATE = Role(exact="date calldate arrivaldate startdate day weekday datum fecha")
WAIT = Role(
    exact="wait waittime waitingtime waited waitduration qtime queuetime queueduration timeinqueue "
    "queuewait queuewaittime timetoanswer speedofanswer delay wartezeit attente espera"
)
ANSWER = Role(
    exact="answeredat answertime answeredtime answer answerstamp answertimestamp connectedat "
    "connecttime connectedtoagenttimestamp agentconnectedtoagenttimestamp servicestart serstart "
    "seenat timeseen seen answered connected"
)
HANDLE = Role(exact="handletime handlingtime handle aht servicetime sertime serviceduration")
TALK = Role(exact="talk talktime talkduration billsec agentinteractionduration gesprachszeit")
HOLD = Role(exact="hold holdtime holdduration customerholdduration")
WRAP = Role(
    exact="wrap wrapup wraptime wrapuptime acw acwtime aftercallwork aftercontactworkduration"
)
END = Role(
    exact="end endtime endedat ended callend callendtime endtimestamp disconnecttimestamp "
    "disconnectedat disconnecttime hangupat hanguptime serexit serviceend departure departuretime"
)
OUTCOME = Role(
    exact="outcome calloutcome result callresult status callstatus disposition calldisposition "
    "contactdisposition abandoned isabandoned lwbs answered isanswered handled"
)
AGENT = Role(
    exact="agent agentid agentname agentusername agentlogin server serverid answeredby handledby "
    "operator rep doctor provider clinician"
)

_ROLES: dict[str, names.Role] = {
    "arrival": ARRIVAL,
    "date": DATE,
    "wait": WAIT,
    "answer": ANSWER,
    "talk": Role(exact=f"{HANDLE.exact} {TALK.exact}"),
    "end": END,
    "outcome": OUTCOME,
    "agent": AGENT,
    "queue": names.QUEUE,
}
_OF_ONE_CALL = ("wait", "answer", "talk", "end", "outcome", "agent")
_ROWS_SAMPLED = 200


@dataclass(frozen=True, kw_only=True)
class LogLayout:
    """The arguments of `fit` that only a call log has. None leaves each to the reader."""

    arrival_column: str | None = None
    wait_column: str | None = None
    answer_column: str | None = None
    talk_column: str | None = None
    end_column: str | None = None
    outcome_column: str | None = None
    agent_column: str | None = None
    outcomes: Mapping[str, str] | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name.endswith("_column") and not isinstance(value, str | None):
                raise InputError(f"{name} is {value!r}. Give the column's name.")


def is_log_header(row: Sequence[str], layout: LogLayout) -> bool:
    """Whether the row names an arrival and something else that a single call has."""
    if layout.arrival_column:
        return names.key(layout.arrival_column) in map(names.key, row)
    return bool(ARRIVAL.exact_matches(row)) and (
        layout != LogLayout() or any(_ROLES[what].exact_matches(row) for what in _OF_ONE_CALL)
    )


def is_log(table: Table, layout: LogLayout) -> bool:
    """Interval reports use the same words, but count calls, and start on round times."""
    if not is_log_header(table.header, layout):
        return False
    if replace(layout, agent_column=None) != LogLayout():
        return True
    if names.CALLS.exact_matches(table.header):
        return False
    sample = table.select(range(min(len(table.rows), _ROWS_SAMPLED)))
    cells = sample.column(ARRIVAL.exact_matches(table.header)[0]).distinct()
    clocks = [stamp[1] for stamp in map(split_stamp, cells) if stamp]
    if not clocks:
        return not names.CALLS.matches(table.header)
    return any(clock % (5 * MINUTE) for clock in clocks)


def find_columns(table: Table, given: Mapping[str, str | None]) -> dict[str, int]:
    """The position of each thing that the log holds. `given` has the user's names for them."""
    found: dict[str, int] = {}
    for what, role in _ROLES.items():
        if name := given.get(what):
            at = columns.find(table, role, name, f"--{what}-column")
            assert at is not None
            found[what] = at
    for what, role in _ROLES.items():
        free = [at for at in role.exact_matches(table.header) if at not in found.values()]
        if what == "answer":  # "Answered" may as well hold yes and no.
            free = [at for at in free if _holds_stamps(table, at)]
        if what not in found and free:
            if table.header.count(table.header[free[0]]) > 1:
                columns.find(table, role, table.header[free[0]], f"--{what}-column")
            found[what] = free[0]
    if "arrival" not in found:
        raise columns.missing(table, "holds the arrival", "Name it with --arrival-column.")
    extras = {"menu": MENU_ENTRY}
    if "talk" not in found or found["talk"] not in HANDLE.exact_matches(table.header):
        extras |= {"wrap": WRAP} | ({"hold": HOLD} if "talk" in found else {})
    for what, role in extras.items():
        if free := [at for at in role.exact_matches(table.header) if at not in found.values()]:
            found[what] = free[0]
    # A duration says it directly, where two stamps may come from two clocks.
    if "wait" in found and not given.get("answer"):
        found.pop("answer", None)
    return found


def _holds_stamps(table: Table, at: int) -> bool:
    cells = (row[at] for row in table.rows[:_ROWS_SAMPLED] if at < len(row))
    return any(":" in cell or (len(cell) > 4 and cell[:5].isdecimal()) for cell in cells)
