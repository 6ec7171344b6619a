"""Green and Soares: time-dependent waiting time probabilities in M(t)/M/s(t) queueing systems.

The paper has formulas and no experiments, so the cases are ours.
"""

import numpy as np
from scipy import stats

import waitcast as wc
from waitcast.output.chart import timed
from waitcast.output.formats import plots

# An evening in hours: overlapping shifts end one after another, and a visit takes an hour.
SERVERS = np.array([8, 6, 5, 3, 4, 2, 2, 4])
EVENING = wc.Queue(np.arange(9) / 2, 6.0, 1.0, shift_end="preempt")
AT, AHEAD = 0.25, 6
SIDES = ("lower", None, "upper")


def run(report):
    report.text(
        f"Unless a row says otherwise: {', '.join(map(str, SERVERS))} servers in successive "
        f"half-hours, service of one hour, `preempt`, and an arrival at {AT} h with {AHEAD} ahead."
    )
    tails(report)
    truncation(report)
    extensions(report)


def wait(**options):
    return wc.wait(EVENING, SERVERS, at=AT, ahead=AHEAD, **options)


def tempting(times):
    """Equation 4, which counts completions and forgets that the level to reach has moved."""
    worked = np.append(0, np.cumsum(SERVERS * EVENING.lengths))
    completions = np.interp(AT + times, EVENING.edges, worked) - np.interp(
        AT, EVENING.edges, worked
    )
    return stats.poisson.cdf(AHEAD, completions)


def tails(report):
    report.heading("Theorems 1 and 2: the tail and its bounds")
    lower, sums, upper = (wait(method="poisson-sums", bound=side) for side in SIDES)
    figure, axes = plots.grid(size=(8, 4))
    panel, times = axes[0, 0], np.linspace(0, 3.7, 741)
    panel.fill_between(times, lower.sf(times), upper.sf(times), label="Bounds", **plots.BAND)
    panel.plot(times, sums.sf(times), color=plots.BLUE, label="Theorem 1")
    panel.plot(times, tempting(times), "--", color=plots.RED, label="Equation 4")
    panel.set(xlabel=timed("Potential wait", "h"), ylabel="Chance of waiting longer")
    plots.as_percent(panel)
    plots.legend(panel)
    report.figure("tails", figure, "The tail of the wait between its bounds")

    times = np.array([0.2, 0.5, 1, 1.5, 2, 2.5, 3, 3.5])
    columns = [tempting(times), *(each.sf(times) for each in (lower, sums, wait(), upper))]
    changes = [np.count_nonzero(np.diff(SERVERS[EVENING.edges[:-1] <= AT + x])) for x in times]
    report.table(
        ["x (h)", "Changes", "Equation 4", "Lower bound", "Theorem 1", "Exact", "Upper bound"],
        [
            [f"{x:g}", count, *(f"{value:.6f}" for value in values)]
            for x, count, *values in zip(times, changes, *columns, strict=True)
        ],
    )


def truncation(report):
    report.heading("Recursion 19 and Theorem 3: the mean")
    mean = wait(method="poisson-sums").mean()
    report.text(f"The recursion gives {mean:.9f} h, and the exact engine {wait().mean():.9f} h.")
    rows = []
    for lookahead in (1, 2, 4, 8, 16, 32):
        lower, upper = (
            wait(method="poisson-sums", bound=side, lookahead=lookahead).mean()
            for side in ("lower", "upper")
        )
        rows.append([lookahead, f"{lower:.6f}", f"{upper:.6f}", f"{max(upper - mean, 0):.1e}"])
    report.table(["T (h)", "C - h(T), or 0", "C", "C less the true mean"], rows)


def extensions(report):
    report.heading("The extensions, and thousands of servers")
    slowing = EVENING.replace(service_time=np.linspace(0.8, 1.5, 8))
    cases = {
        "Queue not observed, steady start": (EVENING, SERVERS, {"start": "steady"}),
        "Service slows from 0.8 to 1.5 h": (slowing, SERVERS, {"ahead": AHEAD}),
        "Capacity 12, steady start": (EVENING.replace(capacity=12), SERVERS, {"start": "steady"}),
        "`finish`": (EVENING.replace(shift_end="finish"), SERVERS, {"ahead": AHEAD}),
        "8,000 servers at first, 2,800 ahead": (EVENING, 1000 * SERVERS, {"ahead": 2800}),
    }
    rows = []
    for name, (queue, servers, customer) in cases.items():
        both = [
            wc.wait(queue, servers, at=AT, method=method, **customer)
            for method in ("poisson-sums", "exact")
        ]
        tail = [f"{each.sf(0.72):.9f}" for each in both]
        rows.append([name, *tail, *(f"{each.mean():.9f}" for each in both)])
    report.table(["Case", "P(W > 0.72 h): sums", "Exact", "Mean (h): sums", "Exact"], rows)
