"""The usual names of columns."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

_BRACKETS = re.compile(r"[(\[][^()[\]]*[)\]]")


def plain(text: str) -> str:
    """The text without accents."""
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


@lru_cache(maxsize=1024)
def words(name: str) -> tuple[str, ...]:
    """A name's words in lower case and without accents, however they were joined."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", plain(name))
    return tuple(re.findall(r"[^\W_]+|%", spaced.casefold()))


@lru_cache(maxsize=1024)
def key(name: str) -> str:
    """What is left of a name without case, spacing, punctuation and a unit in brackets."""
    return "".join(words(_BRACKETS.sub("", name)))


class Role(NamedTuple):
    """What a column may be called. Each field is a list of keys, separated by spaces."""

    exact: str
    """Whole names."""
    within: str = ""
    """Parts of a longer name, tried when no column has a whole name."""
    never: str = ""
    """Words that mark a longer name, or a remark in brackets, as something else."""

    def matches(self, header: Sequence[str]) -> list[int]:
        """The columns with the best kind of match."""
        return list(_matches(self, tuple(header)))

    def exact_matches(self, header: Sequence[str]) -> list[int]:
        """The columns with a whole name, the most telling name first."""
        keys = [
            "" if self._is_ruled_out(" ".join(_BRACKETS.findall(n))) else key(n) for n in header
        ]
        return [at for name in self.exact.split() for at, found in enumerate(keys) if found == name]

    def partial_matches(self, header: Sequence[str]) -> list[int]:
        for part in self.within.split():
            if found := [at for at, name in enumerate(header) if self._holds(name, part)]:
                return found
        return []

    def _holds(self, name: str, part: str) -> bool:
        if self._is_ruled_out(name):
            return False
        # A short part at the start or in the middle of another word is a coincidence.
        whole = key(name)
        return part in words(name) or whole.endswith(part) or (len(part) > 5 and part in whole)

    def _is_ruled_out(self, text: str) -> bool:
        return not set(self.never.split()).isdisjoint(words(text))


@lru_cache(maxsize=128)
def _matches(role: Role, header: tuple[str, ...]) -> list[int]:
    """Remembered, since each of a file's many queues asks the same."""
    return role.exact_matches(header) or role.partial_matches(header)


_OUTCOMES = "abandoned aban abandon abd acd answered handled lost missed sla rate % percent"
_DURATIONS = "handle handling talk wait hold answer acw acd wrap service avg average mean total"

TIME = Role(
    exact="start intervalstart startinterval intervalstarttime starttime datetime timestamp time "
    "interval timeofday period timeslot slot halfhour hour from tc ds zeit uhrzeit heure hora "
    "tijd intervall intervalle intervalo",
    within="start datetime timestamp interval time hour",
    never=f"end ending stop to length duration {_DURATIONS}",
)
DATE = Role(exact="date datum fecha data", within="date", never="end update")
DAY = Role(exact="day dayofmonth weekday dayofweek dow dayname tag jour dia")
MONTH = Role(exact="month")
YEAR = Role(exact="year")
CALLS = Role(
    exact="calls volume callvolume offered callsoffered offeredcalls arrivals contacts "
    "tasks contactsqueued incomingcontactvolume callspresented ncalls nco patients "
    "anrufe appels llamadas chamadas chiamate volumen",
    within="offered volume arrivals presented calls contacts patients chats tickets interactions "
    "forecast demand count",
    never=f"{_OUTCOMES} time date aht asa agents agent staff head id duration account discount "
    "out outbound outgoing",
)
AHT = Role(
    exact="aht handletime averagehandletime avghandletime handlingtime averagehandlingtime "
    "servicetime cct tma tmo dmt lengthofstay",
    within="aht handletime handlingtime servicetime",
    never="total sum max maximum filled",
)
AGENTS = Role(
    exact="agents servers staff staffed staffing headcount doctors agenten agentes",
    within="agents scheduled staff staffed servers",
    never="erlang id name hours time cost",
)
SCHEDULED = Role(exact="scheduled")
ANSWERED = Role(
    exact="interactionshandled callshandled contactshandled handled handledcalls acdcalls "
    "callsanswered answeredcalls answered",
    never="% percent rate",
)
ABANDONED = Role(
    exact="abancalls abandonedcalls callsabandoned contactsabandoned abandoned abandons aban",
    never="% percent rate",
)
TOTAL_HANDLE_TIME = Role(exact="totalhandletime totalhandlingtime totalhandle handletimetotal")
TALK = Role(exact="avgacdtime averageacdtime avgtalktime averagetalktime avgtalk att tasktime")
HOLD = Role(exact="avgholdtime averageholdtime avghold")
WRAP_UP = Role(
    exact="avgacwtime averageacwtime avgacw acw avgwraptime averagewraptime avgwrapuptime "
    "averagewrapuptime averageaftercallworktime aftertasktime aftertaskwork"
)
QUEUE = Role(
    exact="queue queuename csqname csq skill skillname skillcombination splitskill split "
    "planninggroup warteschlange cola fila wachtrij"
)
KIND_OF_QUEUE = Role(
    exact="channel channeltype mediatype media skillset language team department site location "
    "region lob campaign"
)
PATIENCE = Role(exact="patience meanpatience averagepatience")
FORECAST_ERROR = Role(exact="forecasterror")
GOAL = Role(
    exact="target targetservicelevel serviceleveltarget servicelevelgoal sltarget targetsl slgoal "
    "slatarget servicelevel sl sla"
)
THRESHOLD = Role(
    exact="art threshold targettime targetanswertime answertimetarget servicelevelthreshold "
    "slthreshold awt"
)
OUTCOME = Role(exact="", within="abandoned aban answered handled")
