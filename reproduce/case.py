"""Liu and Zhang, "Simulating Customer Wait-Time Metrics in Nonstationary Queues" (CASE)."""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

import waitcast as wc
from waitcast.model.wording import Z_95
from waitcast.output.formats import plots

ESTIMATORS = {"CMC": "simulation", "Q-CASE": "q-case", "G-CASE": "g-case"}
MEASURES = {"mean_wait": "Mean actual wait", "function_mean": "Share with an actual wait above 0.1"}


@dataclass(frozen=True)
class Example:
    title: str
    description: str
    rate: Callable
    servers: int
    service_time: float
    patience: float
    horizons: tuple
    paper: dict  # by measure and estimator: the estimate and half-width at each horizon

    def evaluate(self, horizon, method, **options):
        queue = wc.Queue.from_function(
            self.rate, horizon, 0.05, service_time=self.service_time, patience=self.patience
        )
        options |= {"function": lambda wait: wait > 0.1, "function_of": "actual"}
        return wc.evaluate(queue, self.servers, within=0.1, method=method, **options)


def two_surges(hour):
    morning, afternoon = (np.exp(-(((hour - peak) / 2.8) ** 2)) for peak in (10, 15.5))
    return 200 + 3000 * morning + 2400 * afternoon


SINUSOID = Example(
    "Table 1",
    "Rate 1000(1 + 0.2 cos t), 1,000 servers, service rate 1, abandonment rate 0.5, empty start.",
    rate=lambda t: 1000 * (1 + 0.2 * np.cos(t)),
    servers=1000,
    service_time=1.0,
    patience=2.0,
    horizons=(8, 10, 16, 20),
    paper={
        "mean_wait": {
            "CMC": [(0.044, 3e-3), (0.045, 3e-3), (0.056, 2e-3), (0.058, 2e-3)],
            "Q-CASE": [(0.045, 1e-3), (0.046, 1e-3), (0.057, 1e-3), (0.059, 1e-3)],
            "G-CASE": [(0.043, 8e-6), (0.044, 4e-5), (0.055, 4e-5), (0.057, 4e-5)],
        },
        "function_mean": {
            "CMC": [(0.223, 2e-2), (0.221, 2e-2), (0.275, 1e-2), (0.284, 1e-2)],
            "Q-CASE": [(0.228, 5e-3), (0.23, 6e-3), (0.286, 5e-3), (0.293, 5e-3)],
            "G-CASE": [(0.221, 2e-3), (0.224, 1e-3), (0.282, 2e-3), (0.288, 2e-3)],
        },
    },
)
CALL_CENTRE = Example(
    "Table 2",
    "400 servers, 10 minutes of service, 20 of patience, times in hours. The arrival curve and "
    "the target of 0.1 hours are ours, so compare shapes only with the paper.",
    rate=two_surges,
    servers=400,
    service_time=1 / 6,
    patience=1 / 3,
    horizons=(10, 12, 16, 20),
    paper={
        "mean_wait": {
            "CMC": [(0.031, 1e-3), (0.052, 1e-3), (0.056, 8e-4), (0.049, 7e-4)],
            "Q-CASE": [(0.031, 9e-4), (0.051, 8e-4), (0.053, 6e-4), (0.048, 6e-4)],
            "G-CASE": [(0.032, 6e-6), (0.051, 3e-5), (0.053, 6e-5), (0.048, 6e-5)],
        },
        "function_mean": {
            "CMC": [(0.041, 5e-3), (0.162, 9e-3), (0.103, 6e-3), (0.08, 5e-3)],
            "Q-CASE": [(0.034, 9e-3), (0.168, 2e-2), (0.107, 1e-2), (0.082, 8e-3)],
            "G-CASE": [(0.036, 3e-3), (0.165, 3e-3), (0.106, 4e-3), (0.081, 3e-3)],
        },
    },
)


def estimate(result, measure):
    value = f"{getattr(result.overall, measure):.5f}"
    if result.stderr is None:
        return value
    return f"{value} ± {Z_95 * getattr(result.stderr.overall, measure):.1e}"


def estimates_table(report, example, sampling):
    methods = dict.fromkeys(ESTIMATORS.values(), sampling) | {"fluid": {}, "exact": {}}
    results = {
        method: [example.evaluate(horizon, method, **options) for horizon in example.horizons]
        for method, options in methods.items()
    }
    for measure, title in MEASURES.items():
        ours = {method: [estimate(r, measure) for r in runs] for method, runs in results.items()}
        rows = []
        for name, method in ESTIMATORS.items():
            printed = [f"{value} ± {width:.0e}" for value, width in example.paper[measure][name]]
            rows += [[f"{name}, paper", *printed], [f"{name}, ours", *ours[method]]]
        rows += [["Fluid", *ours["fluid"]], ["**Exact**", *ours["exact"]]]
        report.table([title, *(f"t = {horizon}" for horizon in example.horizons)], rows)


def variances_table(report, example, sampling):
    runs = {name: (method, sampling) for name, method in ESTIMATORS.items()}
    runs["G-CASE, not antithetic"] = "g-case", sampling | {"antithetic": False}
    runs |= {"Fluid": ("fluid", {}), "Exact": ("exact", {})}
    rows = []
    for name, (method, options) in runs.items():
        started = time.process_time()
        result = example.evaluate(example.horizons[-1], method, **options)
        seconds = time.process_time() - started
        variances = [
            f"{getattr(result.stderr.overall, measure) ** 2 * result.replications:.2e}"
            if result.stderr
            else "0"
            for measure in MEASURES
        ]
        rows.append([name, *variances, f"{seconds:.3f}"])
    report.text(
        f"The variance of one replication, and the whole run, to t = {example.horizons[-1]}:"
    )
    report.table(["Estimator", "Variance, mean wait", "Variance, share", "CPU seconds"], rows)


def running_figure(example, sampling):
    """The paper's Figure 2: the averages over all who have arrived so far."""
    figure, axes = plots.grid(3, sharex=True)
    demand, *panels = axes.flat
    exact = example.evaluate(24, "exact")
    hours = exact.queue.edges[1:]
    demand.plot(hours, exact.queue.load, label="Offered load")
    demand.axhline(example.servers, color=plots.GREY, label="Servers")
    demand.set_ylabel("Erlangs")
    results = {
        name: example.evaluate(24, method, **sampling) for name, method in ESTIMATORS.items()
    }
    results["Fluid"] = example.evaluate(24, "fluid")

    def running(result, measure):
        return np.cumsum(getattr(result, measure) * result.arrivals) / np.cumsum(result.arrivals)

    for panel, measure in zip(panels, MEASURES, strict=True):
        panel.plot(hours, running(exact, measure), color="black", linewidth=1, label="Exact")
        for i, (name, result) in enumerate(results.items()):
            marks = {"marker": "osx+"[i], "markevery": (5 * i, 20), "fillstyle": "none"}
            panel.plot(hours, running(result, measure), linestyle="", label=name, **marks)
    panels[0].set_ylabel("Mean wait so far (hours)")
    panels[1].set_ylabel("Share above 0.1 hours so far")
    panels[1].set_xlabel("Time (hours)")
    plots.legend(demand)
    plots.legend(panels[0], columns=5)
    return figure


def run(report):
    sampling = {"replications": 40 if report.quick else 1000, "seed": 1, "threads": 1}
    report.text(
        f"Each estimate is from {sampling['replications']:,} replications, with its 95% interval. "
        "CMC is the crude simulator. Its page in the docs explains the differences from the paper."
    )
    for example in (SINUSOID, CALL_CENTRE):
        report.heading(example.title)
        report.text(example.description)
        estimates_table(report, example, sampling)
        variances_table(report, example, sampling)
    report.heading("Figure 2")
    figure = running_figure(CALL_CENTRE, sampling)
    report.figure("running", figure, "Averages over all arrivals so far, in the call centre")
