"""What the views of a model's results share. Their times are in the model's own unit."""

from collections.abc import Iterable, Sequence
from typing import Any

from ...model.checks import Floats
from ...model.notes import Note, finding
from ..styles import LEVEL, MODEL_TIME, SHARE, SIGNIFICANT, Format, Style, field_of
from ..table import Estimate


def attribute_fields(names: Iterable[str], **styles: Style) -> dict[str, Format]:
    """Columns are headed by the attributes that hold them, and keep every digit in CSV."""
    styles = {"start": MODEL_TIME, "end": MODEL_TIME, "time": MODEL_TIME} | styles

    def style(name: str) -> Style:
        usual = field_of(name).style
        return styles.get(name, usual if usual in (LEVEL, SHARE) else SIGNIFICANT)

    return {name: Format(name, style(name)) for name in names}


def estimates(values: Floats, errors: Floats | None) -> Sequence[Any]:
    cells: list[float] = values.tolist()
    return cells if errors is None else list(map(Estimate, cells, errors.tolist()))


def method_label(result: Any) -> str:
    return f"{result.method}, approximate" if result.approximate else str(result.method)


def method_members(result: Any) -> dict[str, Any]:
    """What JSON says of the method that ran."""
    names = ("method", "approximate", "replications", "seed")
    return {name: getattr(result, name, None) for name in names}


def sampling(replications: int | None, seed: int | None) -> list[Note]:
    """How to read the margins, if there are any."""
    if replications is None:
        return []
    template = "± gives 95% confidence; {replications:,} replications"
    template += "." if seed is None else ", seed {seed}."
    return [finding("sampled", template, replications=replications, seed=seed)]
