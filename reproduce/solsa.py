"""Konrad and Liu, "Achieving Stable Service-Level Targets in Time-Varying Queueing Systems"."""

import csv
from pathlib import Path

import numpy as np

import waitcast as wc
from waitcast.output.chart import timed
from waitcast.output.formats import plots

BANK = Path(__file__).resolve().parents[2] / "shared" / "data" / "bank-calls-5min.csv"
SETTLED = 2.0  # Tails are reported from this time on, when the empty start is forgotten.
SAMPLED, EXACT = "SOLSA, sampled", "SOLSA, exact distributions"


def run(report):
    study = Study(report)
    report.text(
        f"Rate n(1 + 0.2 sin t) up to time {study.horizon}, service rate 1, `preempt`, empty "
        f"start, steps of {study.step}, {study.replications:,} replications. A tail is the exact "
        f"P(W > τ) of each step's arrivals, from time {SETTLED:g} until τ before the end."
    )
    targets(study)
    iteration_counts(study)
    against_ttga(study)
    fixed_intervals(study)
    call_centre(study)


class Study:
    def __init__(self, report):
        self.report = report
        self.step, self.horizon, self.replications = (
            (0.05, 8, 200) if report.quick else (0.01, 24, 5000)
        )

    def queue(self, scale=100, abandon_rate=1):
        def rate(t):
            return scale * (1 + 0.2 * np.sin(t))

        return wc.Queue.from_function(rate, self.horizon, self.step, 1, 1 / abandon_rate, "preempt")

    def solsa(self, queue, limit, within, **options):
        """The plans from sampled and from exact distributions."""
        target = wc.TailProbability(limit, within)
        options |= {"method": "solsa", "step": self.step}
        return (
            wc.staff(queue, target, replications=self.replications, seed=1, **options),
            wc.staff(queue, target, distributions="exact", **options),
        )


def tails(plan, since=SETTLED):
    result = plan.performance
    edges = result.queue.edges
    kept = (edges[:-1] >= since) & (edges[1:] <= edges[-1] - result.within)
    values = result.tail_probability[kept]
    return f"{values.min():.3f} to {values.max():.3f}"


def summary(plan):
    return [f"{plan.servers.mean():.2f}", tails(plan)]


def columns(*names):
    return [f"{name}: {what}" for name in names for what in ("mean servers", "tail")]


def draw(plans, limits, labels, servers, tail, unit=""):
    for plan, limit, label, colour in zip(plans, limits, labels, plots.COLOURS, strict=False):
        edges = plan.performance.queue.edges
        if servers is not None:
            plots.steps(servers, edges, plan.servers, color=colour, linewidth=1, label=label)
        values = plan.performance.tail_probability
        plots.steps(tail, edges, values, color=colour, linewidth=0.8, label=label)
        tail.axhline(limit, color="black", linewidth=0.6, linestyle=":")
    tail.set(xlabel=timed("Time", unit or "mean service times"), ylabel="P(W > τ)")
    if servers is not None:
        servers.set(ylabel="Servers")
        plots.legend(servers, columns=5)


def by_limit(study, name, limits, within, caption, **options):
    pairs = [study.solsa(study.queue(), limit, within, **options) for limit in limits]
    rows = [
        [limit, ours.iterations, *summary(ours), *summary(exact)]
        for limit, (ours, exact) in zip(limits, pairs, strict=True)
    ]
    study.report.table(["Limit", "Iterations", *columns(SAMPLED, EXACT)], rows)
    figure, axes = plots.grid(2, sharex=True)
    draw([pair[0] for pair in pairs], limits, [f"Limit {a}" for a in limits], *axes.flat)
    study.report.figure(name, figure, caption)


def targets(study):
    study.report.heading("Figure 2: targets from 0.1 to 0.9")
    study.report.text("n = 100, abandonment rate 1, τ = 0.5. The paper converges in 2 iterations.")
    by_limit(study, "targets", (0.1, 0.3, 0.5, 0.7, 0.9), 0.5, "Servers and tails for five limits")


def iteration_counts(study):
    report = study.report
    report.heading("Section 3.1: iterations")
    rows = []
    for rate, paper in ((4, "3 to 5"), (2, "3 to 5"), (1, "2"), (0.5, "7 to 10")):
        ours, exact = study.solsa(study.queue(abandon_rate=rate), 0.5, 0.5)
        counts = [
            f"{p.iterations}{'' if p.converged else ', not converged'}" for p in (ours, exact)
        ]
        rows.append([rate, paper, *counts, *summary(exact)])
    report.table(["Abandonment rate", "Paper", SAMPLED, EXACT, *columns(EXACT)], rows)
    figure, axes = plots.grid()
    ours.plot_iterations(axes[0, 0], unit="mean service times")
    report.figure("iterations", figure, "The iterations at abandonment rate 0.5")


def against_ttga(study):
    report, limits = study.report, (0.1, 0.5, 0.9)
    report.heading("Figure 3: beside TTGA")
    figure, axes = plots.grid(2, 2, sharex=True, sharey=True)
    rows = []
    for (scale, within), panels in zip(((100, 0.01), (10, 0.5)), axes.T, strict=True):
        queue, case = study.queue(scale), f"n = {scale}, τ = {within}"
        rivals = [wc.staff(queue, wc.TailProbability(a, within), method="ttga") for a in limits]
        ours, exact = zip(*(study.solsa(queue, limit, within) for limit in limits), strict=True)
        for limit, *plans in zip(limits, rivals, ours, exact, strict=True):
            rows.append([case, limit, *(cell for plan in plans for cell in summary(plan))])
        for name, plans, panel in zip(("TTGA", "SOLSA"), (rivals, ours), panels, strict=True):
            draw(plans, limits, limits, None, panel)
            panel.set_title(f"{name}, {case}")
            panel.label_outer()
    report.table(["Case", "Limit", *columns("TTGA", SAMPLED, EXACT)], rows)
    report.figure("ttga", figure, "Tails under TTGA and SOLSA; the limits are dotted")


def fixed_intervals(study):
    study.report.heading("Figure 4: staffing fixed for half a service time")
    study.report.text("n = 100, abandonment rate 1, τ = 0.1.")
    limits = (0.1, 0.5, 0.9)
    by_limit(study, "fixed", limits, 0.1, "Servers and tails with fixed intervals", every=0.5)
    rows = []
    for limit in limits:
        plan = wc.staff(study.queue(), wc.TailProbability(limit, 0.1), every=0.5)
        rows.append([limit, *summary(plan)])
    study.report.table(["Limit", *columns("Exact staffing")], rows)


def call_centre(study):
    report, within = study.report, 20 / 3600
    report.heading("Figure 5: a call centre")
    hours, rates, source = call_centre_rates()
    report.text(
        f"The paper's arrival curve is not given. This is {source}. Service and patience are 6 "
        "minutes, and at most 20% wait over 20 seconds. Tails are from half an hour after opening."
    )
    rates = rates / (10 if report.quick else 1)
    edges = np.linspace(7, 21, round(14 / study.step) + 1)
    queue = wc.Queue(
        edges, np.interp(edges[1:] - study.step / 2, hours, rates), 0.1, 0.1, "preempt"
    )
    rows, shown, least = [], [], None
    for every, paper in ((study.step, ""), (0.5, "+5.1%"), (1, "+10.7%")):
        plans = [*study.solsa(queue, 0.2, within, every=every)]
        plans.append(wc.staff(queue, wc.TailProbability(0.2, within), every=every))
        worked = np.array([plan.performance.overall.server_time for plan in plans])
        least = worked if least is None else least
        cells = [
            f"{total:,.0f}" + f" ({total / base - 1:+.1%})" * bool(paper)
            for total, base in zip(worked, least, strict=True)
        ]
        rows.append([every, paper, *cells, plans[0].iterations, tails(plans[0], 7.5)])
        shown.append(plans[0])
    hours_of = [f"{name}: hours" for name in (SAMPLED, EXACT, "Exact staffing")]
    report.table(["Hours between changes", "Paper", *hours_of, "Iterations", "Tail, sampled"], rows)

    figure, axes = plots.grid(3, sharex=True)
    plots.steps(axes[0, 0], edges, queue.arrival_rate, color=plots.GREY)
    axes[0, 0].set(ylabel="Calls an hour")
    draw(shown[::2], (0.2, 0.2), ("Flexible", "Hourly"), *axes[1:, 0], unit="hour of the day")
    report.figure("call-centre", figure, "Flexible and hourly staffing of a call centre")


def call_centre_rates():
    """Hours of the day, the calls an hour at each, and where they come from."""
    if not BANK.exists():
        rates = [900, 3300, 3000, 2700, 1400, 800]
        return np.array([7, 10, 12, 16, 18, 21]), np.array(rates), "a curve that we made up"
    with BANK.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    minutes = [60 * int(row["DateTime"][11:13]) + int(row["DateTime"][14:16]) for row in rows]
    starts, slots = np.unique(minutes, return_inverse=True)
    calls = np.bincount(slots, [float(row["Calls"]) for row in rows]) / np.bincount(slots)
    source = "the mean weekday of a bank's calls (Weinberg, Brown and Stroud, 2007)"
    return (starts + 2.5) / 60, 12 * calls, source
