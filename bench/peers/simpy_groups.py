"""A plain SimPy model of several queues, and groups of servers with skills."""

import random
from collections import deque

import simpy


def simulate(queues, groups, horizon, seed):
    """Each customer's time in the queue, in one replication from empty.

    `queues` gives each name an arrival rate, a mean service time and a mean patience. `groups`
    lists pairs of a number of servers and their levels of skills.
    """
    draw = random.Random(seed)
    env = simpy.Environment()
    idle = [servers for servers, _ in groups]
    skilled = {
        name: [g for g, (_, levels) in enumerate(groups) if any(name in level for level in levels)]
        for name in queues
    }
    lines = {name: deque() for name in queues}
    waits = []

    def release(group):
        for level in groups[group][1]:
            if waiting := [lines[name] for name in level if lines[name]]:
                min(waiting, key=lambda line: line[0][0]).popleft()[1].succeed(group)
                return
        idle[group] += 1

    def customer(name, service_time, patience):
        arrived = env.now
        group = next((g for g in skilled[name] if idle[g]), None)
        if group is None:
            answer = env.event()
            lines[name].append((arrived, answer))
            yield answer | env.timeout(draw.expovariate(1 / patience))
            if answer.triggered:
                group = answer.value
            else:
                lines[name].remove((arrived, answer))
        else:
            idle[group] -= 1
        waits.append(env.now - arrived)
        if group is not None:
            yield env.timeout(draw.expovariate(1 / service_time))
            release(group)

    def source(name, rate, *times):
        while True:
            yield env.timeout(draw.expovariate(rate))
            if env.now > horizon:
                return
            env.process(customer(name, *times))

    for name, queue in queues.items():
        env.process(source(name, *queue))
    env.run()
    return waits
