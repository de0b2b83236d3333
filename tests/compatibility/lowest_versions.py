"""What `make lowest-check` runs under the lowest declared versions: each help, the demo, and a cluster."""

import re
import subprocess
import sys

from distributed import LocalCluster


def liqmap(*arguments):
    done = subprocess.run([sys.executable, "-m", "liqmap", *arguments], capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"liqmap {' '.join(arguments)}:\n{done.stderr}")
    return done.stdout


if __name__ == "__main__":
    commands = re.findall(r"(?m)^  (\w+) ", liqmap("--help").partition("Commands:")[2])
    assert len(commands) > 10
    for command in commands:
        assert f"liqmap {command}" in liqmap(command, "--help")
    liqmap("demo")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        liqmap("run", "demo", "--full", "--scheduler", cluster.scheduler_address)
    print(f"The help of {len(commands)} commands, the demo and a cluster run work under the lowest versions.")
