"""Draws the plots of the README and docs/reference/plots.md. Run it from the project's folder."""

import numpy as np

import waitcast as wc

day = wc.staff_forecast(wc.read_forecast("examples/day.csv"), patience=300)
figure = day.plot()[0].figure
figure.set_size_inches(9, 4)
figure.savefig("docs/images/day.png", dpi=90)

queue = wc.Queue.from_function(lambda t: 6 + 4 * np.sin(t / 115 - 1), 720, 30, 4.0, patience=5.0)
plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0.5), max_servers=40)
plan.plot(unit="min")[0].figure.savefig("docs/images/plot-plan.png", dpi=90)

customer = {"at": 88, "ahead": 15}
axes = wc.wait(
    queue, plan.servers, method="simulation", replications=500, seed=1, **customer
).plot()
wc.wait(queue, plan.servers, **customer).plot(axes)
wc.wait(queue, plan.servers, method="myopic", **customer).plot(axes, unit="min")
axes.figure.savefig("docs/images/plot-wait.png", dpi=90)

vip = queue.replace(arrival_rate=queue.arrival_rate / 4)
groups = {"front": wc.Group("vip"), "general": wc.Group(["vip", "sales"])}
system = wc.System({"vip": vip, "sales": queue}, groups)
servers = {"front": np.ceil(vip.load), "general": np.ceil(queue.load) + 3}
result = wc.evaluate(system, servers, within={"vip": 0.2, "sales": 0.5}, replications=200, seed=1)
result.plot(unit="min")[0].figure.savefig("docs/images/plot-system.png", dpi=90)
