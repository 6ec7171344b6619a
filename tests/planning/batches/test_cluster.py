"""A real Dask cluster of separate processes, on the loopback interface."""

import os
import signal

import pytest

import waitcast as wc
from waitcast.cli import main

distributed = pytest.importorskip("distributed")

# Dask's own warnings, of a lost worker above all, are what is expected here.
pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    # Dask keeps dialling a dead worker for this long before it computes the results again.
    patience = pytest.importorskip("dask").config.set({"distributed.comm.timeouts.connect": "5s"})
    with (
        patience,
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=tmp_path_factory.mktemp("dask"),
            silence_logs=50,
        ) as running,
    ):
        yield running


def test_the_command_line_gives_the_same_on_a_cluster(cluster, tmp_path, capsys):
    rows = (f"Q{q},{h}:00,{q * h},200\n" for q in (3, 1, 2) for h in range(8, 12))
    (tmp_path / "queues.csv").write_text("queue,time,calls,aht\n" + "".join(rows))
    command = ["staff", str(tmp_path / "queues.csv"), "--format", "json"]
    assert main(command) == 0
    expected = capsys.readouterr().out
    with distributed.Client(cluster) as client, distributed.get_task_stream(client) as tasks:
        assert main([*command, "--cluster", cluster.scheduler_address]) == 0
    assert capsys.readouterr().out == expected
    assert len(tasks.data) == 3


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_killed_mid_run_loses_nothing(cluster):
    target = wc.ServiceLevel(0.8, 20)
    queues = [wc.Queue([0, 900, 1800], [k / 2000, k / 1500], 180, 240) for k in range(1, 300)]
    with distributed.Client(cluster) as client:
        workers = client.run(os.getpid)

        def kill_one(done):
            if done == 20:
                os.kill(min(workers.values()), signal.SIGKILL)

        executor = client.get_executor(pure=False)
        plans = list(wc.staff_many(queues, target, executor=executor, jobs=2, progress=kill_one))
        assert min(workers, key=workers.get) not in client.nthreads()
    expected = [wc.staff(queue, target).servers.tolist() for queue in queues]
    assert [plan.servers.tolist() for plan in plans] == expected
