"""The words of column headings, and what they mean.

A heading is reduced to a set of concepts, so the order, case and joining of its words do not
matter. To teach the readers a word, add it to `WORDS`.
"""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache

# For each concept, or several, its words in English, Spanish, Portuguese, German and French, in
# lower case and without accents. A phrase is written as one word, and * stands for a or o. Endings
# such as -s and -en are found without being listed.
WORDS = {
    "": "of the a an in on per by for and is was no de del la el los las do da dos du des d l le "
    "les der die das im pro por par en em au y e et und utc gmt local yn hh mm ss hhmm hhmmss mmss",
    # Times
    "time": "time tiempo tempo temps zeit tijd",
    "time duration": "duration length dur duracion duracao dauer duree lange",
    "time stamp": "timestamp stamp at ts zeitpunkt zeitstempel horodatage when tc ds",
    "date time": "datetime fechahora datahora",
    "hour": "hour hr hora horario heure horaire uhrzeit uhr",
    "hours": "hours hrs horas heures stunde stunden std",
    "unit": "s sec second seg segundo sek sekunde seconde ms msec millisecond millis m h",
    "minute": "mins minute minuto",
    "min": "min",
    "interval": "interval period slot timeslot halfhour quarterhour bucket intervalo periodo "
    "franja tramo faixa intervall zeitraum zeitfenster intervalle periode tranche creneau plage",
    "date": "date dt fecha data datum",
    "day": "day dia tag jour dayofmonth",
    "weekday": "weekday dayofweek dow dayname diasemana diadelasemana diadasemana wochentag "
    "jourdelasemaine joursemaine",
    "week": "week semana woche semaine",
    "month": "month mes monat mois",
    "year": "year ano jahr annee",
    "start": "start started starting begin beginning init from inicio inicial comienzo desde "
    "beginn anfang von debut initiation",
    "end": "end ended ending finish stop until till fin final fim termino hasta ate ende bis "
    "disconnect disconnected departure",
    "to": "to",
    "entry": "entry entered enter entrada entree eingang",
    "exit": "exit salida saida sortie",
    "created": "created creation opened cread* criad* erstellt cree",
    # Calls, and what became of them
    "calls": "call ncalls contact interaction task chat ticket email conversation customers case "
    "llamada contacto interaccion chamada ligacao ligacoes contato atendimentos anruf kontakt "
    "appel chiamate",
    "patients": "patient paciente attendance visit",
    "calls count": "callcount contactcount",
    "patients count": "patientcount",
    "volume": "volume vol demand volumen volumetria volumetrie demanda aufkommen",
    "arrival": "arrival arrived llegada chegada ankunft arrivee",
    "offered": "offered offer presented nco ofrecid* oferecid* ofertad* angeboten offert presente",
    "incoming": "incoming inbound received entrante recibid* recebid* eingehend entrant recu",
    "queued": "queued queueenqueue enqueue enqueued encolad* enfileirad*",
    "answered": "answered answer ans connected connect connectedtoagent seen contestad* "
    "respondid* respuesta resposta angenommen beantwortet annahme repondu reponse decroche",
    "handled": "handled served treated atendid* bearbeitet traite",
    "completed": "completed complete",
    "abandoned": "abandoned abandon abandonment aban abn abd abnd lwbs leftwithoutbeingseen "
    "leftunseen abandonad* abandono abgebrochen abbruch abbruche aufleger abandonne",
    "missed": "missed lost unanswered noanswer notanswered perdid* noatendid* naoatendid* "
    "nocontestad* verpasst verloren perdu manque",
    "hangup": "hang hangup hungup colgad* desligad* aufgelegt raccroche",
    "diverted": "redirected redirect overflow overflowed voicemail timeout busy blocked failed "
    "rejected callback dequeued deflected flow desbordad* desviad* buzon uberlauf messagerie",
    "transferred": "transferred transfer transferid* transferencia weitergeleitet transfere",
    "outbound": "outbound outgoing out saliente efetuad* ausgehend sortant",
    "not": "not non nao sin sem nicht ohne sans without",
    # Durations
    "handle": "handle handling atencion gestion manejo operacion atendimento bearbeitung "
    "traitement",
    "mean handle time": "aht cct tma tmo dmt",
    "stay": "lengthofstay stay estancia permanencia verweildauer sejour",
    "service": "service ser servicio servico",
    "talk": "talk talking billsec agentinteraction conversacion conversacao falado gesprach "
    "communication",
    "mean talk time": "att dmc tmc",
    "task time": "tasktime",
    "acd": "acd",
    "hold": "hold onhold retencion retencao halte halten miseenattente garde",
    "held": "held holds putonhold retenid* retid* gehalten",
    "wrap": "wrap wrapup acw aftercall aftercallwork aftercontactwork aftertask aftertaskwork "
    "postllamada posatendimento poschamada tipificacion nacharbeit nachbearbeitung postappel",
    "wait": "wait waiting waited delay espera warte attente",
    "calls wait time": "callswaitingtime",
    "ring": "ring ringing",
    "speed": "speed velocidad velocidade",
    "mean speed answered": "asa tme",
    "patience": "patience paciencia geduld",
    # Kinds of figure
    "mean": "mean average avg ave medi* promedio durchschnitt durchschnittlich mittlere moyen "
    "moyenne moy ø",
    "total": "total sum tot suma soma gesamt summe",
    "cumulative": "cumulative cumulated accumulated runningtotal acumulad* kumuliert cumul cumule",
    "all": "all",
    "count": "count number noof num nb nr n qty numero cantidad quantidade qtd qtde anzahl "
    "nombrede nombred",
    "percent": "% percent percentage pct rate ratio probability tasa taxa porcentaje quote taux",
    "maximum": "max maximum most atmost limit longest cap maxim* maximal",
    "minimum": "minimum fewest atleast shortest minim* minimal mindest",
    "low": "low lower",
    "high": "high upper",
    "forecast": "forecast forecasted fcst expected predicted prevision pronostico previst* "
    "previsao prognose prevu",
    "actual": "actual real ist reel",
    "error": "error erro fehler erreur",
    "curve": "curve",
    "change": "change adjust adjustment uplift cambio ajuste anderung variation",
    # People and targets
    "agents": "agents servers staff staffed staffing headcount people doctors pos fte agentes "
    "personas personal pessoas atendentes operadores agenten mitarbeiter personen effectif "
    "personnes conseillers",
    "agent": "agent server operator rep doctor provider clinician answeredby handledby agente "
    "operador atendente conseiller",
    "agent count": "agentcount",
    "scheduled": "scheduled rostered programad* planificad* escalad* eingeplant planifie",
    "required": "required needed requerid* necesari* necessari* benotigt requis",
    "level": "servicelevel sl sla svl niveldeservicio nivelservicio niveldeservico nivelservico "
    "niveaudeservice qualitedeservice",
    "target": "target goal objective objetivo meta ziel objectif cible",
    "threshold": "threshold art awt umbral limiar schwelle seuil answerwithin replywithin",
    "shrinkage": "shrinkage shrink reductor merma absentismo absenteismo schwund ausfall",
    "concurrency": "concurrency concurrent simultaneous concurrencia simultaneidad simultaneidade "
    "simultane* gleichzeitig parallel simultaneite chatsperagent chatsporagente chatsproagent "
    "chatsparagent sessionsperagent",
    "occupancy": "occupancy utilization utilisation ocupacion ocupacao auslastung occupation",
    # Labels
    "queue": "queue q csq planninggroup cola fila warteschlange file filedattente wachtrij",
    "group": "group grupo gruppe groupe",
    "skill": "skill split skillcombination habilidad habilidade competence",
    "channel": "channel mediatype skillset language team department site location region lob "
    "campaign canal idioma equipo equipe campana campanha kanal sprache standort langue",
    "name": "name label username login nombre nome nom bezeichnung",
    "id": "id code ref uniqueid codigo identifiant",
    "first": "initial original linked",
    "type": "type tipo typ",
    "direction": "direction direccion sentido direcao richtung sens",
    "priority": "priority prio prioridad prioridade prioritat priorite",
    "outcome": "outcome result resultado ergebnis resultat",
    "status": "status state estado situacao statut etat",
    "disposition": "disposition reason motivo grund motif",
    "menu": "vru ivr",
    "customer": "customer caller cliente kunde client",
    # Shifts
    "shift": "shift option turno schicht dienst poste vacation",
    "break": "break lunch meal pause pausa descanso comida almuerzo almoco mittag repas dejeuner",
    "cost": "cost price pay coste costo custo precio preco kosten preis cout prix",
    "paid": "paid net worked working pagad* pag* bezahlt netto paye",
    "unpaid": "unpaid",
    # Groups and queues
    "reserve": "reserve reserva keepfree keepidle",
    "headstart": "headstart ventaja vantagem vorsprung avance",
    "slowdown": "slowdown",
    "share": "share mix proportion fraction cuota parcela anteil",
    "backlog": "backlog pendientes ruckstand arriere",
    "carryover": "carryover carriesover carriedover deferrable",
    "within": "within",
    # These mark a column as none of the above.
    "other": "account discount erlang filled update updated short stderr zone callswaiting",
}

WHOLE_HEADINGS = {"media": "channel"}
"""Words that mean something else when they stand alone."""

SECOND_CHOICES = (
    "chats tickets interactions forecast callcount contactcount patientcount agentcount"
)
"""Words and phrases that yield to the usual ones, as "Chats" does to "Calls"."""
OTHER_CHANNELS = frozenset(["chat", "chats", "ticket", "tickets", "email", "emails"])
"""A heading with one of these yields to one without, as "Chats offered" does to "Calls"."""
LOOSE_WORDS = (
    "call contact task patient interaction chat ticket email emails conversation conversations "
    "customers case cases visit visits attendance attendances demand fte ftes pos reason motivo "
    "grund motif state"
)
"""Words that often name something else, as "Emails" does beside "Calls". They are a last resort."""
LOOSE_CONCEPTS = frozenset(["count", "incoming"])
"""Likewise where nothing else fits: "Interval number" counts no calls."""

QUALIFIERS = (
    "abandoned answered handled missed acd percent total mean maximum outbound transferred end "
    "forecast actual low high cumulative"
)
"""The concepts that count even in brackets, where any other remark is passed over."""

UNKNOWN = "?"
"""The concept of a word that is not in `WORDS`."""

_BRACKETS = re.compile(r"[(\[][^()[\]]*[)\]]")
_ENDINGS = ("", "s", "es", "e", "en", "er", "n")
_LONGEST_PHRASE = 4
_LONGEST_HEADING = 120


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
    return "".join(words(_BRACKETS.sub("", name)) or words(name))


def bare_name(name: str) -> str:
    """What is left of a queue's or a group's name without case, spacing and a last full stop."""
    return "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


@lru_cache(maxsize=4096)
def concepts(heading: str, without: str = "") -> frozenset[str]:
    """What the heading's words mean, in the terms of `WORDS`, but for those in `without`."""
    if len(heading) > _LONGEST_HEADING:
        return frozenset([UNKNOWN])
    if key(heading) in WHOLE_HEADINGS:
        return frozenset([WHOLE_HEADINGS[key(heading)]])
    outside = _BRACKETS.sub(" ", heading)
    if not words(outside):
        return frozenset(_meanings(heading, without))
    remarks = set(_meanings(" ".join(_BRACKETS.findall(heading)), without))
    return frozenset([*_meanings(outside, without), *remarks.intersection(QUALIFIERS.split())])


def _meanings(text: str, without: str) -> Iterator[str]:
    parts = re.findall(r"[^\W\d]+|%", " ".join(words(text)))
    # "Min agents" is a minimum, and "break min" is minutes.
    if parts[:1] == ["min"] and not text.lstrip()[:1].isdigit():
        parts[0] = "minimum"
    while parts:
        for length in range(min(_LONGEST_PHRASE, len(parts)), 1, -1):
            if (meaning := _lexicon().get("".join(parts[:length]))) is not None:
                break
        else:
            length, meaning = 1, _word_meaning(parts[0])
        if "".join(parts[:length]) not in without.split():
            yield from meaning.split()
        del parts[:length]


def _word_meaning(word: str) -> str:
    if (meaning := _compound(word)) is not None:
        return meaning
    # A long known word may end or begin an unknown one, as in "salescalls".
    pieces = [word[cut:] for cut in range(1, len(word) - 4)]
    pieces += [word[:cut] for cut in range(len(word) - 1, 5, -1)]
    return f"{UNKNOWN} {next(filter(None, map(_inflected, pieces)), '')}"


@lru_cache(maxsize=4096)
def _compound(word: str) -> str | None:
    """The meaning of a known word, or of several that were run together."""
    if (meaning := _inflected(word)) is not None:
        return meaning
    for cut in range(len(word) - 1, 0, -1):
        head, tail = word[:cut], word[cut:]
        is_sound = len(head) > 2 or head in ("q", "sl", "of", "in", "to", "is")
        if is_sound and (len(tail) > 2 or tail in ("id", "at", "ms")):
            first = _inflected(head)
            if first is not None and (rest := _compound(tail)) is not None:
                return f"{first} {rest}"
    return None


def _inflected(word: str) -> str | None:
    for ending in _ENDINGS:
        stem = word.removesuffix(ending)
        if stem in _lexicon() and (not ending or len(stem) > 3 or (ending == "s" and stem[2:])):
            return _lexicon()[stem]
    return None


@cache
def _lexicon() -> dict[str, str]:
    return {
        word: meaning
        for meaning, spellings in WORDS.items()
        for vowel in ("ao" if "*" in spellings else "a")
        for word in spellings.replace("*", vowel).split()
    }
