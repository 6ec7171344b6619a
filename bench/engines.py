"""What any patience, priorities and chat cost beside one plain queue, on the benchmark day."""

from functools import partial

import waitcast as wc

from .day import GOAL, HANDLE_TIME, PATIENCE, WITHIN, day, plan
from .report import Row, duration
from .timing import best_times

PATIENCES = {
    "lognormal": wc.LogNormal(PATIENCE, 1.5),
    "a curve": wc.SurvivalCurve([0, 10, 30, 120], [0.97, 0.92, 0.87, 0.75]),
}


def run():
    for erlangs in (50, 500):
        queue = day(erlangs)
        servers = plan(queue).servers
        row = partial(_beside_one_queue, queue, servers)
        models = {}
        for name, patience in PATIENCES.items():
            case = f"patience that is {name}, {erlangs} Erlangs"
            models[case] = queue.replace(patience=patience)
            yield row(case, models[case], servers, 30 if erlangs == 50 else None)
        for count in (2, 3, 5):
            share = queue.replace(arrival_rate=queue.arrival_rate / count)
            case = f"{count} priorities, {erlangs} Erlangs"
            models[case] = wc.System({f"class {i}": share for i in range(count)})
            yield row(case, models[case], servers, 3 * (count + 1))
        case = f"chat with a slowdown, {erlangs} Erlangs"
        models[case] = queue.replace(
            service_time=HANDLE_TIME / 1.7, concurrency=3, slowdown=[1, 1.3, 1.7]
        )
        yield row(case, models[case], servers // 3 + 1, None)
        if erlangs == 50:
            yield from (_staffing(case, model) for case, model in models.items())


def _beside_one_queue(queue, plain_servers, case, model, servers, limit):
    ours, plain = best_times(
        partial(_every_measure, model, servers), partial(_every_measure, queue, plain_servers)
    )
    return Row(
        f"Evaluate {case}",
        duration(ours),
        f"one exponential queue: {duration(plain)}",
        f"{ours / plain:.1f} times the time",
        f"at most {limit}" if limit else "",
        ours <= limit * plain if limit else None,
    )


def _every_measure(model, servers):
    return wc.evaluate(model, servers, within=WITHIN).overall.mean_wait


def _staffing(case, model):
    call = partial(wc.staff, model, wc.ServiceLevel(GOAL, within=WITHIN))
    return Row(f"Staff {case}", duration(best_times(call, rounds=1, seconds=0)[0]))
