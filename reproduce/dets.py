"""Konrad and Liu: Real-Time Estimations for the Waiting-Time Distribution in Time-Varying Queues.

The paper's staffing curves and Figure 5's queue lengths are only drawn, so those here are ours.
"""

import itertools

import numpy as np

import waitcast as wc
from waitcast.model.wording import Z_95
from waitcast.output.chart import timed
from waitcast.output.formats import plots

REPLICATIONS = 1000  # as in the paper
RULES = {"preempt": "PE", "finish": "EC", "handoff": "EH"}

STEP = 0.1
REACH = 1.0  # of the waits drawn
_STEPS = np.arange(20)
DECREASING = np.maximum(15 - _STEPS, 5)
PATTERNS = {
    "increasing": 5 + _STEPS,
    "sinusoidal": np.rint(10 - 4 * np.sin(2 * np.pi * _STEPS / 10)).astype(int),
    "alternating": 10 + _STEPS % 2,
}
HEADER = ["Mean: DETS", "Exact", "Simulated", "CDF inside the band", "Largest gap to exact"]


def run(report):
    seeds = itertools.count(1)
    myopic_comparison(report)
    decreasing_staffing(report, seeds)
    other_patterns(report, seeds)


def myopic_comparison(report):
    report.heading("Figure 1: the myopic prediction")
    report.text(
        "Arrival rate 20, service rate 2, abandonment rate 0.5, from an empty start. Our choices: "
        f"10 + 5 sin t servers, rounded, changing every {STEP}, under `preempt`."
    )
    edges = STEP * np.arange(161)  # past 12, so that the last waits meet changes too
    servers = np.rint(10 + 5 * np.sin(edges[:-1])).astype(int)
    queue = wc.Queue(edges, 20, 1 / 2, 1 / 0.5, "preempt")
    at = edges[: 121 : 4 if report.quick else 1]
    waits = {name: wc.wait(queue, servers, at=at, method=name) for name in ("myopic", "matrix")}
    waits["simulation"] = simulate(queue, servers, seed=0, at=at)
    exact = wc.wait(queue, servers, at=at)

    figure, axes = plots.grid(3, sharex=True)
    means, variances, staffing = axes.flat
    rows = []
    for (name, wait), colour in zip(waits.items(), (plots.RED, plots.BLUE, "black"), strict=True):
        label = {"matrix": "DETS"}.get(name, name.capitalize())
        line = {"color": colour, "linestyle": "--" if name == "simulation" else "-", "label": label}
        means.plot(at, wait.mean(), **line)
        variances.plot(at, wait.var(), **line)
        errors = wait.mean() - exact.mean()
        worst = [errors.min(), errors.max(), np.abs(wait.var() - exact.var()).max()]
        rows.append([label, wait.mean().max(), *(f"{error:.2g}" for error in worst)])
    rows.append(["Exact", exact.mean().max(), "", "", ""])
    plots.steps(staffing, edges[:121], servers[:120], color=plots.GREY)
    means.set_ylabel(timed("Mean wait", ""))
    variances.set_ylabel("Variance (time units squared)")
    staffing.set(ylabel="Servers", xlabel=timed("Time of arrival", ""), xlim=(0, 12))
    plots.legend(means)
    report.figure("myopic", figure, "The mean and variance of the wait: myopic, DETS and simulated")
    header = ["Highest mean", "Mean: furthest below exact", "Furthest above", "Variance: furthest"]
    report.table(["Method", *header], rows)


def decreasing_staffing(report, seeds):
    report.heading("Figure 5: decreasing staffing")
    report.text(
        "Service rate 3, abandonment rate 1, and one server fewer every 0.1. Our choices: from 15 "
        f"servers to 5, with 5, 10 or 15 ahead. Bands are 95%, from {REPLICATIONS:,} replications."
    )
    figure, axes = plots.grid(4, size=(8, 9), sharex=True)
    draw_staffing(axes[0, 0], DECREASING)
    rows = []
    for panel, (rule, short) in zip(axes[1:, 0], RULES.items(), strict=True):
        for ahead in (5, 10, 15):
            cells = compare(panel, rule, DECREASING, ahead, f"{ahead} ahead", next(seeds))
            rows.append([short, ahead, *cells])
        panel.set_ylabel(f"P(wait ≤ t) under {short}")
    plots.legend(axes[1, 0])
    axes[-1, 0].set_xlabel(timed("Time since arrival, t", ""))
    report.figure("decreasing", figure, "The wait under decreasing staffing, for the three rules")
    report.table(["Rule", "Ahead", *HEADER], rows)


def other_patterns(report, seeds):
    report.heading("Figure 6: other patterns")
    report.text(
        "The same rates, with 15 ahead. Our choices: 5 servers and one more every 0.1; "
        "10 - 4 sin 2πt, rounded; and 10 and 11 in turn."
    )
    figure, axes = plots.grid(2, 3, size=(11, 5.5), sharex=True, height_ratios=[1, 2])
    rows = []
    for (above, below), (name, servers) in zip(axes.T, PATTERNS.items(), strict=True):
        draw_staffing(above, servers)
        above.set_title(name.capitalize())
        for rule, short in RULES.items():
            rows.append([name, short, *compare(below, rule, servers, 15, short, next(seeds))])
        below.set(xlabel=timed("Time since arrival, t", ""), ylabel="P(wait ≤ t)")
        plots.legend(below)
    report.figure("patterns", figure, "The wait under three patterns of staffing")
    report.table(["Staffing", "Rule", *HEADER], rows)


def compare(panel, rule, servers, ahead, label, seed):
    """Draws DETS's distribution in the simulation's band, and gives the cells of `HEADER`."""
    queue = wc.Queue(STEP * np.arange(servers.size + 1), 0, 1 / 3, 1.0, rule)
    dets, exact = (
        wc.wait(queue, servers, at=0, ahead=ahead, method=m) for m in ("matrix", "exact")
    )
    sampled = simulate(queue, servers, seed, at=0, ahead=ahead)
    times = np.linspace(0, REACH, 501)
    tail, (low, high) = dets.sf(times), sampled.sf_band(times)
    (line,) = panel.plot(times, 1 - tail, label=label, linewidth=1.2)
    panel.fill_between(times, 1 - high, 1 - low, color=line.get_color(), **plots.BAND)
    body = (tail > 0.01) & (tail < 0.99)
    inside = ((low <= tail) & (tail <= high))[body].mean()
    margin = Z_95 * sampled.std() / REPLICATIONS**0.5
    return [
        f"{dets.mean():.6f}",
        f"{exact.mean():.6f}",
        f"{sampled.mean():.4f} ± {margin:.4f}",
        f"{inside:.0%}",
        f"{np.abs(tail - exact.sf(times)).max():.0e}",
    ]


def simulate(queue, servers, seed, **customers):
    options = {"method": "simulation", "replications": REPLICATIONS, "seed": seed}
    return wc.wait(queue, servers, **options, **customers)


def draw_staffing(panel, servers):
    shown = servers[: round(REACH / STEP)]
    plots.steps(panel, STEP * np.arange(shown.size + 1), shown, color=plots.GREY)
    panel.set(ylabel="Servers", xlim=(0, REACH))
    panel.locator_params(axis="y", integer=True)
