"""Massey, "Queueing Networks with Time Varying Rates for Modeling Call Centers"."""

import warnings

import numpy as np

import waitcast as wc
from waitcast import networks as networks
from waitcast.output.formats import plots

LOADS = [(20, 100), (40, 80)]
CLOSURES = {"fluid": "--", "gaussian": "-"}
DENSITY_TIMES = [5, 6, 7]
DELAY_TIMES = [7, 8, 8.5]


def retrials(low, high):
    queue = wc.Queue(np.arange(0, 21, 2), [low, high] * 5, service_time=1.0, patience=0.5)
    return networks.retrials(queue, 50, retry_probability=0.5, retry_time=5.0)


def priorities(agents):
    """In minutes. The arrival curve is ours: two peaks, the higher at 1.3 times the capacity."""

    def queue(share):
        def rate(t):
            peaks = np.exp(-(((t - 210) / 110) ** 2)) + 0.8 * np.exp(-(((t - 480) / 100) ** 2))
            return share * agents / 8.69 * (0.3 + peaks)

        return wc.Queue.from_function(rate, 780, 10, service_time=8.69)

    return networks.priorities(queue(0.6), queue(0.4), agents, promotion_time=90)


def run(report):
    sampling = {"replications": 500 if report.quick else 20_000, "seed": 1}
    times = np.linspace(0, 20, 81 if report.quick else 201)
    models = {f"rates {low} and {high}": retrials(low, high) for low, high in LOADS}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", networks.LingeringWarning)  # The tables report it.
        counts = {
            name: _three_ways(model.approximate, model.simulate, times, sampling)
            for name, model in models.items()
        }
        delays = {
            name: _three_ways(model.delay, model.simulate_delay, times, sampling)
            for name, model in models.items()
        }
        _queue(report, counts)
        _delay(report, delays)
        _priorities(report, sampling | {"replications": sampling["replications"] // 20})
        _scales(report)


def _three_ways(approximate, simulate, times, sampling):
    results = {closure: approximate(times, closure) for closure in CLOSURES}
    return results | {"simulation": simulate(times, **sampling)}


def _queue(report, cases):
    report.heading("The queue with abandonment and retrials")
    report.text(
        "50 agents; mean service 1, patience 0.5 and time to retry 5; half of those who hang up "
        "retry. The arrival rate switches every 2."
    )
    means = {"queue": lambda r: r.mean[:, 0], "orbit": lambda r: r.mean[:, 1]}
    report.figure("queue-mean", _courses(cases, means, "Mean"), "Mean of the queue and the orbit")
    covariances = {
        "queue": lambda r: r.variance[:, 0],
        "orbit": lambda r: r.variance[:, 1],
        "queue with orbit": lambda r: r.covariance[:, 0, 1],
    }
    report.figure("queue-covariance", _courses(cases, covariances, "Covariance"), "Covariances")
    figure = _densities(
        cases, np.arange(10, 101), DENSITY_TIMES, lambda d: d[..., 0], "Number in system"
    )
    report.figure("queue-density", figure, "Density of the number in system")
    _errors(report, cases, "covariance")


def _delay(report, cases):
    report.heading("The virtual delay")
    for name in ("mean", "variance"):
        figure = _courses(cases, {"delay": lambda r, n=name: getattr(r, n)}, name.capitalize())
        report.figure(f"delay-{name}", figure, f"{name.capitalize()} of the virtual delay")
    figure = _densities(cases, np.linspace(0, 0.8, 81), DELAY_TIMES, lambda d: d, "Delay")
    report.figure("delay-density", figure, "Density of the virtual delay")
    _errors(report, cases, "variance")


def _priorities(report, sampling):
    report.heading("Dynamic, pre-emptive priorities")
    report.text(
        "Mean service 8.69 minutes; a waiting customer of the low class is promoted after 90 "
        "minutes on average. The arrival curve is ours, with 60% of it in the high class."
    )
    cases = {}
    for agents in (20, 100, 500):
        model, times = priorities(agents), np.linspace(0, 780, 79)
        cases[f"{agents} agents"] = _three_ways(model.approximate, model.simulate, times, sampling)
    means = {"high": lambda r: r.mean[:, 0], "low": lambda r: r.mean[:, 1]}
    figure = _courses(cases, means, "Mean number in system", "Time (minutes)")
    report.figure("priorities", figure, "Priorities at 20, 100 and 500 agents")
    _errors(report, cases, "covariance")


def _scales(report):
    report.heading("The plain queue beside the exact engine")
    report.text(
        "The largest relative error. Arrival rates are 1.8, 1.5 and 0.6 times the scale, and "
        "servers 1, 0.8 and 1.1 times, with changes at 2 and 3; mean service is 1 and patience 2. "
        "Counts are compared every 0.5 up to 6, and delays at 1.75 and 2.9."
    )
    rows, times, at = [], np.arange(0.5, 6.1, 0.5), [1.75, 2.9]
    for scale in (10, 100, 1000):
        rates, servers = scale * np.array([1.8, 1.5, 0.6]), scale * np.array([10, 8, 11]) // 10
        queue = wc.Queue([0, 2, 3, 6], rates, 1.0, patience=2.0, shift_end="preempt")
        chances, wait = wc.distribution(queue, servers, times), wc.wait(queue, servers, at=at)
        present = np.arange(chances.shape[1])
        mean = chances @ present
        exact = [mean, chances @ present**2 - mean**2, wait.mean(), wait.var()]
        for closure in CLOSURES:
            count = networks.many_server(queue, servers).approximate(times, closure)
            delay = wc.wait(queue, servers, at=at, method="diffusion", closure=closure)
            ours = [count.mean[:, 0], count.variance[:, 0], delay.mean(), delay.var()]
            errors = [f"{abs(a / b - 1).max():.2%}" for a, b in zip(ours, exact, strict=True)]
            rows.append([scale, closure, *errors])
    report.table(["Scale", "Closure", "Mean", "Variance", "Mean delay", "Its variance"], rows)


def _courses(cases, curves, label, time_label="Time"):
    figure, axes = plots.grid(1, len(cases), (4.6 * len(cases), 3.8))
    for panel, (title, results) in zip(axes.flat, cases.items(), strict=True):
        for (name, read), colour in zip(curves.items(), plots.COLOURS, strict=False):
            lines = {way: read(result) for way, result in results.items()}
            _compare(panel, results["fluid"].times, lines, name, colour)
        panel.set(title=title, xlabel=time_label, ylabel=label)
    return _with_legend(figure)


def _densities(cases, values, times, read, label):
    figure, axes = plots.grid(1, len(cases), (4.6 * len(cases), 3.8))
    for panel, (title, results) in zip(axes.flat, cases.items(), strict=True):
        tables = {way: read(result.density(values)) for way, result in results.items()}
        for time, colour in zip(times, plots.COLOURS, strict=False):
            column = abs(results["fluid"].times - time).argmin()
            lines = {way: table[:, column] for way, table in tables.items()}
            _compare(panel, values, lines, f"time {time}", colour)
        panel.set(title=title, xlabel=label, ylabel="Density")
    return _with_legend(figure)


def _compare(panel, x, lines, name, colour):
    panel.plot(x, lines["simulation"], ".", color=colour, markersize=3.5)
    for closure, dashes in CLOSURES.items():
        label = name if closure == "gaussian" else None
        panel.plot(x, lines[closure], dashes, color=colour, linewidth=1, label=label)


def _with_legend(figure):
    panel = figure.axes[0]
    for way, marks in {"simulation": ".", **CLOSURES}.items():
        panel.plot([], [], marks, color=plots.GREY, label=way)
    figure.legend(
        *panel.get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False
    )
    return figure


def _errors(report, cases, second):
    rows = []
    for name, results in cases.items():
        truth = results["simulation"]
        cells = [
            float(abs(getattr(results[closure], field) - getattr(truth, field)).max())
            for field in ("mean", second)
            for closure in CLOSURES
        ]
        warns = any("lingers" in caveat for caveat in results["fluid"].caveats)
        noise = [float(getattr(truth.stderr, field).max()) for field in ("mean", second)]
        cells = [
            f"{x:.2g}" if x < 100 else f"{x:,.0f}"
            for x in (*cells[:2], noise[0], *cells[2:], noise[1])
        ]
        rows.append([name, *cells, "yes" if warns else "no"])
    report.text(f"The largest gap to {truth.replications:,} replications, at any time:")
    ways = [*CLOSURES, "standard error"]
    header = [f"{field.capitalize()}: {way}" for field in ("mean", second) for way in ways]
    report.table(["Case", *header, "Fluid warns"], rows)
