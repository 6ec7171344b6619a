"""The code for any CPU gives the same answers as the vector code."""

import json

from support.compare import assert_close
from support.process import run_python

ANSWERS = """
import json, warnings
import numpy as np
import waitcast as wc
from support.cases import RULES, kinds, random_case
from support.compare import MEASURES
from waitcast import _core

warnings.simplefilter("ignore", wc.OvertimeWarning)
figures, servers = [], []
for kind in kinds(seeds=1):
    case = random_case(*kind)
    result = wc.evaluate(case.queue, case.servers, within=case.within, **case.options)
    wait = wc.wait(case.queue, case.servers, at=case.queue.edges[1:] - 0.05, **case.options)
    figures += [getattr(result, name) for name in MEASURES] + [wait.sf(0.3), wait.mean()]
for rule in RULES:
    queue = wc.Queue([0, 10, 20, 30], [500.0, 600.0, 560.0], 1.0, 1.5, rule)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0.1))
    wait = wc.wait(queue, plan.servers, at=np.linspace(19.8, 20, 200), ahead=np.arange(200))
    figures += [plan.performance.service_level, wait.sf(0.2)]
    servers += plan.servers.tolist()
print(json.dumps([_core.instruction_set(), np.concatenate(figures).tolist(), servers]))
"""


def test_both_paths_agree():
    forced, figures, servers = json.loads(run_python(ANSWERS, WAITCAST_PORTABLE="1"))
    chosen, expected_figures, expected_servers = json.loads(run_python(ANSWERS))
    assert forced == "portable"
    assert chosen in ("avx2", "portable")
    assert_close(figures, expected_figures, accuracy=1e-9)
    assert servers == expected_servers
