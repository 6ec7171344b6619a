"""A Ciw model of one group of servers that takes several queues in order of priority."""

import ciw


def simulate(queues, servers, horizon, seed):
    """Each customer's time in the queue. `queues` is as in `simpy_groups.simulate`."""
    ciw.seed(seed)
    arrivals, service, patience = {}, {}, {}
    for name, (rate, service_time, mean_patience) in queues.items():
        arrivals[name] = [ciw.dists.PoissonIntervals([rate], [horizon], horizon)]
        service[name] = [ciw.dists.Exponential(1 / service_time)]
        patience[name] = [ciw.dists.Exponential(1 / mean_patience)]
    network = ciw.create_network(
        arrival_distributions=arrivals,
        service_distributions=service,
        reneging_time_distributions=patience,
        priority_classes={name: level for level, name in enumerate(queues)},
        number_of_servers=[servers],
    )
    run = ciw.Simulation(network)
    run.simulate_until_max_time(10 * horizon)
    return [record.waiting_time for record in run.get_all_records()]
