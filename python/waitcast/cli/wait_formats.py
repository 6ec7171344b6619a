"""One caller's wait, in every format."""

import math
from typing import Any

from ..model.render import Z_95
from ..model.waits import Wait, WaitDistribution
from ..model.wording import describe_duration
from ..output import Document, Sheet, Style, figures, json_text
from ..output.display import Display, Emphasis

_PERCENTILES = {f"p{percentile}": percentile / 100 for percentile in (10, 50, 80, 90, 95)}


def render(
    result: Wait,
    hangs_up: bool,
    within: float | None,
    assumed: list[str],
    format: str,
    bold: Emphasis,
) -> str | bytes:
    potential, actual = _statistics(result, within), _statistics(result.actual, within)
    leaving = {"abandon_probability": float(result.abandon_probability)}
    if count := result.replications:
        leaving["abandon_probability_stderr"] = _share_error(leaving["abandon_probability"], count)
    if format == "json":
        waits = {"potential": potential, "actual": actual}
        return json_text(
            {"assumptions": assumed, **waits, **leaving, "approximate": result.approximate}
        )
    if format != "table":
        columns: dict[str, list[Any]] = {"wait": ["potential", "actual"]}
        columns |= {name: [potential[name], actual[name]] for name in potential}
        columns |= {name: [0.0, value] for name, value in leaving.items()}
        styles: dict[str, Style] = {
            name: "share" if name.startswith(("within", "abandon")) else "duration"
            for name in columns
        }
        sheet = Sheet("Wait", columns, styles, decimals=dict.fromkeys(columns, 8))
        return Document("A caller's wait", [sheet], assumptions=assumed).render(format)

    header = ["Wait" + ", approximately" * result.approximate, "Mean"]
    header += [f"{share:.0%} by" for share in _PERCENTILES.values()]
    header += [] if within is None else [f"Within {describe_duration(within)}"]
    if not hangs_up:
        return Display(header, _lines("Until answered", potential)).text(bold)
    lines = _lines("If the caller holds on", potential) + _lines("Until answered or gone", actual)
    chance, *error = leaving.values()
    spelled = " +/- ".join(map(figures.share, [chance, *(Z_95 * each for each in error)]))
    table = Display(header, lines).text(bold)
    return f"{table}\nThe chance that the caller hangs up first is {spelled}.\n"


def _lines(label: str, found: dict[str, float]) -> list[list[str]]:
    times, shares = ["mean", *_PERCENTILES], ["within"] * ("within" in found)
    values = [figures.span(found[name]) for name in times]
    lines = [[label, *values, *(figures.share(found[name]) for name in shares)]]
    if "mean_stderr" in found:
        reach = {name: Z_95 * found[f"{name}_stderr"] for name in (*times, *shares)}
        margins = [f"{reach[name]:,.1f} s" for name in times]
        lines.append(["  +/-", *margins, *(figures.share(reach[name]) for name in shares)])
    return lines


def _statistics(wait: WaitDistribution, within: float | None) -> dict[str, float]:
    found = {"mean": float(wait.mean()), "std": float(wait.std())}
    found |= {name: float(wait.ppf(share)) for name, share in _PERCENTILES.items()}
    if within is not None:
        found["within"] = float(wait.cdf(within))
    if not (count := wait.replications):
        return found
    found["mean_stderr"] = found["std"] / math.sqrt(count - 1) if count > 1 else math.inf
    for name, share in _PERCENTILES.items():
        # From the order statistics that enclose the percentile with 95% confidence.
        reach = Z_95 * _share_error(share, count)
        low, high = wait.ppf([max(share - reach, 0), min(share + reach, 1)])
        found[f"{name}_stderr"] = float(high - low) / (2 * Z_95)
    if within is not None:
        found["within_stderr"] = _share_error(found["within"], count)
    return found


def _share_error(share: float, count: int) -> float:
    return math.sqrt(share * (1 - share) / count)
