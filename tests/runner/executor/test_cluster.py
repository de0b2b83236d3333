"""The command, as a process of its own, against a scheduler and workers that are processes too."""

import json
import os
import socket
import subprocess
import sys

import pytest
from distributed import Client

from processes import eventually, finish, start_process

# The first worker to be given a task says so, and then keeps it until it is killed.
STALLS = """
import os, pathlib, time
from distributed import WorkerPlugin

class Stall(WorkerPlugin):
    def transition(self, key, start, finish, **_):
        if finish == "executing" and os.path.exists(asked := os.environ["STALL"]):
            try:
                os.rename(asked, f"{asked}-{os.getpid()}")
            except FileNotFoundError:
                return
            time.sleep(120)

async def dask_setup(worker):
    await worker.plugin_add(Stall())
"""


class Cluster:
    def __init__(self, folder, processes):
        self.folder = folder
        (folder / "stalls.py").write_text(STALLS)

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
            command += ["--dashboard-address", "127.0.0.1:0", "--scheduler-file", folder / "scheduler.json"]
            environment = os.environ | {
                "STALL": str(folder / "stall"),
                "DASK_TEMPORARY_DIRECTORY": str(folder),
            }
            processes.append(subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL))
            return processes[-1]

        self.scheduler = start("scheduler", "--port", "0")
        options = ("--no-nanny", "--nthreads", "1", "--preload", folder / "stalls.py")
        self.workers = [start("worker", *options) for _ in range(2)]
        with Client(scheduler_file=folder / "scheduler.json", set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        self.address = json.loads((folder / "scheduler.json").read_bytes())["address"]

    def arguments(self, town):
        return "-m", "liqmap", "run", town.folder, "--full", "--workers", 1, "--scheduler", self.address

    def run_until_a_worker_is_busy(self, town):
        (self.folder / "stall").touch()
        command = start_process(*self.arguments(town))
        (said,) = eventually(lambda: list(self.folder.glob("stall-*")))
        said.unlink()
        return command, next(worker for worker in self.workers if said.name == f"stall-{worker.pid}")

    def tasks_done(self):
        with Client(self.address, set_as_default=False) as client:
            return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


@pytest.fixture
def cluster(tmp_path):
    processes = []
    try:
        yield Cluster(tmp_path, processes)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_through_another_version_a_killed_worker_and_a_killed_scheduler(
    mapped, cluster, other_install
):
    """One test, since a cluster is slow to start."""
    other_install.upgrade()
    ran = other_install(*cluster.arguments(mapped)[2:])
    assert ran.code == 1 and "9.0.0" in ran.err and cluster.address in ran.err

    local = mapped.results()
    command, busy = cluster.run_until_a_worker_is_busy(mapped)
    busy.kill()
    ran = finish(command)
    assert ran.code == 0 and "Published" in ran.out, ran.err
    assert mapped.results() == local and cluster.tasks_done() >= 3

    before = mapped.current_id
    command, _ = cluster.run_until_a_worker_is_busy(mapped)
    cluster.scheduler.kill()
    ran = finish(command)
    assert ran.code == 1 and f"scheduler at {cluster.address}" in ran.err and "Traceback" not in ran.err
    assert mapped.current_id == before and mapped.status["outcome"] == "failed"
    assert mapped.run(full=True).status == "published"


def test_a_scheduler_that_does_not_answer_is_named(town, cli, monkeypatch):
    monkeypatch.setattr("liqmap.runner.executor.cluster._TIMEOUT_S", 1)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        ran = cli("run", town.folder, "--scheduler", address)
    assert ran.code == 2 and address in ran.err
