import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import dask
import pandas as pd
import pytest
from distributed import Client

import eprealize as ep
from eprealize.cli import main

SWEEP = {"epsilons": range(12), "methods": ["profile", "quotient", "sbm"], "count": 30, "seed": 1}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def started(folder, n_workers):
    """A client of one scheduler and its workers, each a process of its own on loopback."""
    variables = os.environ | {"PYTHONPATH": str(Path(ep.__file__).parents[1])}
    local = "--scheduler-file up.json --host 127.0.0.1 --no-dashboard"
    local += " --dashboard-address 127.0.0.1:0"
    port, worker = free_port(), f"worker --no-nanny --nthreads 1 {local}"
    processes = [
        subprocess.Popen([sys.executable, "-m", "dask", *line.split()], cwd=folder, env=variables)
        for line in (f"scheduler --port {port} {local}", *[worker] * n_workers)
    ]
    try:
        while not (folder / "up.json").exists():  # a client that comes too early hangs
            assert processes[0].poll() is None
            time.sleep(0.1)
        with Client(f"tcp://127.0.0.1:{port}", timeout=120, set_as_default=False) as client:
            client.wait_for_workers(n_workers, 120)
            yield client, processes[0]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with started(tmp_path_factory.mktemp("cluster"), 2) as (client, _):
        yield client


@pytest.mark.full
def test_no_row_is_lost_or_doubled_when_the_worker_with_the_graph_is_killed(cluster):
    graph = ep.load_dataset("les-miserables")
    expected, pids = ep.sweep(graph, **SWEEP), cluster.run(os.getpid)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(ep.sweep, graph, **SWEEP, scheduler=cluster)
        while len(held := {key: at for key, at in cluster.who_has().items() if at}) < 4:
            assert not running.done()
            time.sleep(0.02)
        (holders,) = (at for key, at in held.items() if key.startswith("loads"))  # sent once
        os.kill(pids[holders[0]], signal.SIGKILL if os.name == "posix" else signal.SIGTERM)
        assert not running.done()
        pd.testing.assert_frame_equal(running.result(), expected, check_exact=True)
    assert len(cluster.nthreads()) == 1


@pytest.mark.full
@pytest.mark.parametrize(
    ("command", "table"),
    [
        ("sweep karate --epsilons 2,5 --keep triangles -o {}/t.csv", "t.csv"),
        ("reproduce --quick -o {}", "samples.csv"),
    ],
)
def test_commands_write_the_same_table_on_a_cluster(cluster, tmp_path, command, table):
    for name, extra in (("here", []), ("there", ["--scheduler", cluster.scheduler.address])):
        with pytest.raises(SystemExit, match="0"):
            main(
                [
                    *(part.format(tmp_path / name) for part in command.split()),
                    "-n2",
                    "--seed=1",
                    *extra,
                ]
            )
    assert (tmp_path / "here" / table).read_bytes() == (tmp_path / "there" / table).read_bytes()


def test_a_worker_of_another_version_is_refused_by_name(cluster):
    worker = min(cluster.nthreads())
    pretend = "import eprealize; eprealize.__version__ = {!r}"
    cluster.run(exec, pretend.format("0.0.9"), {}, workers=[worker])
    try:
        with pytest.raises(ep.EprealizeError, match=f"{worker} has eprealize 0.0.9, and this is"):
            ep.sweep(ep.load_dataset("karate"), scheduler=cluster)
    finally:
        cluster.run(exec, pretend.format(ep.__version__), {}, workers=[worker])


def test_a_scheduler_that_is_not_there_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        impatient = dask.config.set({"distributed.comm.timeouts.connect": "0.3s"})
        with impatient, pytest.raises(ep.InputError, match="No Dask scheduler"):
            ep.sweep(ep.load_dataset("karate"), scheduler=address)


@pytest.mark.slow
def test_a_scheduler_that_is_lost_gives_one_sentence(tmp_path):
    with started(tmp_path, 1) as (client, scheduler):
        line = f"sweep karate --epsilons 1,2,3 -n 5000 --scheduler {client.scheduler.address}"
        command = [sys.executable, "-m", "eprealize", *line.split()]
        impatient = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "3s"}
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=impatient) as sweep:
            while not any(client.processing().values()):
                assert sweep.poll() is None
                time.sleep(0.1)
            client.close()
            scheduler.kill()
            said = [line for line in sweep.communicate()[1].splitlines() if "Sweeping" not in line]
    assert (sweep.returncode, said) == (
        2,
        ["Error: The connection to the Dask scheduler was lost."],
    )


@pytest.mark.full
def test_advice_is_the_same_on_a_cluster(cluster):
    graph = ep.load_dataset("les-miserables")
    here, there = (
        ep.advise(graph, audience="partner", seed=1, scheduler=s) for s in (None, cluster)
    )
    assert there.candidates.equals(here.candidates)
    assert next(ep.sample(there.release, 1, seed=1)) == next(ep.sample(here.release, 1, seed=1))
