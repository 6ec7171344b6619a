"""A plain SimPy model of a queue with impatient customers."""

import random

import simpy


def simulate(rate, most_rate, horizon, servers, service_rate, abandon_rate, seed):
    """Each customer's time in the queue, in one replication from empty."""
    draw = random.Random(seed)
    env = simpy.Environment()
    agents = simpy.Resource(env, servers)
    waits = []

    def customer():
        arrived = env.now
        with agents.request() as request:
            outcome = yield request | env.timeout(draw.expovariate(abandon_rate))
            waits.append(env.now - arrived)
            if request in outcome:
                yield env.timeout(draw.expovariate(service_rate))

    def source():
        while True:
            yield env.timeout(draw.expovariate(most_rate))
            if env.now > horizon:
                return
            if draw.random() * most_rate < rate(env.now):
                env.process(customer())

    env.process(source())
    env.run()
    return waits
