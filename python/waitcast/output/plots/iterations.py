"""How an iterative method's plan settles."""

from typing import TYPE_CHECKING

from ...model.errors import InputError
from ...model.extras import require_extra
from ...model.results import Plan
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LINES = 6


def plot_iterations(plan: Plan, axes: "Axes | None", unit: str) -> "Axes":
    """The first and last iterations, and the plan. The ample start would dwarf them."""
    if plan.history is None:
        raise InputError(
            f'method="{plan.method}" keeps no history of iterations. Use method="solsa" or "isa".'
        )
    (panel,) = style.panels(axes, 1)
    edges = plan.performance.queue.edges
    shown = list(range(1, len(plan.history)))
    if len(shown) > _MOST_LINES:
        shown = shown[: _MOST_LINES - 2] + shown[-2:]
    for i, colour in zip(shown, style.COLOURS, strict=False):
        style.steps(
            panel, edges, plan.history[i], color=colour, linewidth=1, label=f"Iteration {i}"
        )
    verdict = "oscillating" if plan.oscillation else "not converged"
    label = f"Plan ({plan.method}{'' if plan.converged else f', {verdict}'})"
    style.steps(panel, edges, plan.servers, color="black", linewidth=1.6, label=label)
    panel.set(xlabel=style.timed("Time", unit), ylabel="Servers")
    ticker = require_extra("matplotlib.ticker", "plot")
    panel.yaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    style.legend(panel)
    return panel
