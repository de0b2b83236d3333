import socket

from distributed import Client, LocalCluster


def test_a_cluster_gives_the_local_result(town):
    town.run()
    local = town.results()
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": "127.0.0.1:0",
    }
    with LocalCluster(**options) as cluster, Client(cluster) as watcher:
        town.run(scheduler=cluster.scheduler_address, full=True)
        done = watcher.run(lambda dask_worker: dask_worker.state.executed_count)
    assert town.results() == local
    assert len(done) == 2 and sum(done.values()) >= 5


def test_a_scheduler_that_does_not_answer_is_named(town, cli, monkeypatch):
    monkeypatch.setattr("liqmap.runner.cluster._TIMEOUT_S", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        ran = cli("run", town.folder, "--scheduler", address)
    assert ran.code == 2 and address in ran.err
