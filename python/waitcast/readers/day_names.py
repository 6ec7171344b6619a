"""The names of weekdays and months, in English and six other languages of western Europe."""

from functools import cache

from ..model.calendar import MONTHS, WEEKDAYS
from .names import plain

_WEEKDAYS = (
    " ".join(WEEKDAYS),
    "montag dienstag mittwoch donnerstag freitag samstag sonntag",
    "lundi mardi mercredi jeudi vendredi samedi dimanche",
    "lunes martes miercoles jueves viernes sabado domingo",
    "lunedi martedi mercoledi giovedi venerdi sabato domenica",
    "segunda terca quarta quinta sexta sabado domingo",
    "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    "mo tu we th fr sa su",
    "mo di mi do fr sa so",
    "ma di wo do vr za zo",
    "mon tues weds thurs fri sat sun",
)
_MONTHS = (
    " ".join(MONTHS),
    "januar februar marz april mai juni juli august september oktober november dezember",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "januari februari maart april mei juni juli augustus september oktober november december",
    "jan feb mrz",
    "jan feb mrt",
)


def weekday_named(text: str) -> int | None:
    """From 0 for Monday, if `text` is a weekday's name or its usual abbreviation."""
    return _spellings(_WEEKDAYS).get(_bare(text).removesuffix("-feira"))


def month_named(text: str) -> int | None:
    """From 0 for January."""
    return _spellings(_MONTHS).get(_bare(text))


def _bare(text: str) -> str:
    return plain(text).lower().rstrip(".")


@cache
def _spellings(languages: tuple[str, ...]) -> dict[str, int | None]:
    """Each name, and each start of three letters or more that has one meaning."""
    found: dict[str, int | None] = {}
    for language in languages:
        for index, name in enumerate(language.lower().split()):
            for end in range(min(3, len(name)), len(name) + 1):
                if found.setdefault(name[:end], index) != index:
                    found[name[:end]] = None
    return found
