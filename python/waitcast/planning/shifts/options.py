"""What a study's settings for shifts come to. Its `shift_list` has the shifts that are allowed."""

from fractions import Fraction

from ...model import checks
from ...model.errors import InputError
from ...model.notes import Setting
from ...model.shift import break_time
from ...model.wording import percent
from ..shrinkage import Shrinkage
from ..study import Study

BEST = {
    "service-level": "service_level",
    "abandonment": "abandon_probability",
    "asa": "asa",
    "mean-wait": "mean_wait",
    "long-waits": "tail_probability",
}
"""The measures that a budget can make best, by their names in a study."""

# Finer shares would be lost in the solver's tolerance.
_FINEST_SHRINKAGE = 10_000


def objective_of(study: Study) -> str | None:
    """The measure that a budget makes best. None without a budget."""
    return None if study.budget is None else BEST[study.best or "service-level"]


def break_share(study: Study) -> float:
    """Of the shifts allowed, each counted once."""
    share: float = sum(map(break_time, study.shift_list)) / sum(s.length for s in study.shift_list)
    return share


def attendance(study: Study) -> tuple[int, Fraction]:
    """Of those on duty and not on a break: how many stay away, and what share of the rest serve."""
    shrinkage = Shrinkage.checked(study.shrinkage, study.absent)
    share = shrinkage.present
    if study.shrinkage_includes_breaks:
        share = min(share / (1 - Fraction(break_share(study))), Fraction(1))
    share = share.limit_denominator(_FINEST_SHRINKAGE)
    return shrinkage.away, max(share, Fraction(1, _FINEST_SHRINKAGE))


def check_options(study: Study) -> None:
    """Refuse settings that do not go together, or with these shifts."""
    shifts = study.shift_list
    if study.max_starts is not None:
        checks.at_least_one("max_starts", study.max_starts, checks.MAX_COUNT)
    for name in ("every", "unsocial_hours"):
        if getattr(study, name) and all(shift.start is not None for shift in shifts):
            raise InputError.of(
                "setting-unused",
                "{setting} is for shifts without a start, and all of these have one.",
                setting=Setting(name),
            )
    if study.best is not None and study.budget is None:
        raise InputError.of("setting-unused", "{@best} has a meaning only with a {@budget}.")
    if study.stagger is not None and not any(shift.breaks for shift in shifts):
        raise InputError.of(
            "setting-unused", "{@stagger} moves breaks with a time, and these shifts have none."
        )
    if len({shift.cost is None for shift in shifts}) > 1:
        raise InputError.of(
            "some-costs", "Some shifts have a cost and others have none. Give all or none a cost."
        )
    days = [day for alike in study.same_days for day in alike]
    if len(set(days)) < len(days):
        raise InputError.of(
            "same-days-overlap", "{@same_days} has a weekday in two sets. Join them into one."
        )
    if study.shrinkage_includes_breaks and (study.shrinkage or 0) < break_share(study):
        raise InputError.of(
            "shrinkage-below-breaks",
            "The breaks take {share} of the shifts, so a {@shrinkage} that includes them must be "
            "at least that.",
            share=percent(round(break_share(study), 4)),
        )
