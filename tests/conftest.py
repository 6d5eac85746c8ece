"""Settings and fixtures that every test shares."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from eprealize import read_graph
from eprealize.datasets.bundled import load_dataset, needs_download
from eprealize.hosting.warmup import is_compiled
from eprealize.release import blurring
from eprealize.trial.jobs import JobRunner

# No deadline: the first example of a test may compile kernels.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


def pytest_sessionstart(session):
    """Compile once, and not in each process that the tests start."""
    if not hasattr(session.config, "workerinput") and not is_compiled():
        command = [sys.executable, "-m", "eprealize.hosting.warmup"]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


@pytest.hookimpl(tryfirst=True)  # before `-m` chooses
def pytest_collection_modifyitems(items):
    """Whatever needs a browser, a cluster or a large data set is slow.

    Of the tests in a browser, `make test` runs the short walk alone.
    """
    for item in items:
        if {"browser", "cluster", "citation", "people", "logs"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
        if "browser" in item.fixturenames and not item.get_closest_marker("walk"):
            item.add_marker(pytest.mark.full)


def _fail_if_skipped(report):
    """With EPREALIZE_NO_SKIPS set, whatever a test needs must be there."""
    if os.environ.get("EPREALIZE_NO_SKIPS") and report.skipped and not hasattr(report, "wasxfail"):
        report.outcome = "failed"
        report.longrepr = f"{report.longrepr[2]} (EPREALIZE_NO_SKIPS makes this a failure)"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))


@pytest.fixture(autouse=True)
def no_work_left_behind(monkeypatch):
    """Background jobs would go on for half a minute, and slow the tests that follow."""
    runners, want = set(), JobRunner.want

    def noted(runner, jobs):
        runners.add(runner)
        want(runner, jobs)

    monkeypatch.setattr(JobRunner, "want", noted)
    yield
    for runner in runners:
        want(runner, [])


@pytest.fixture(autouse=True)
def seeded_blur(monkeypatch):
    """Blur is new at each call, and the same at each run of a test."""
    monkeypatch.setattr(blurring, "secrets", SimpleNamespace(token_bytes=Random(0).randbytes))


@pytest.fixture(scope="session")
def citation():
    """A function from "cora", "citeseer" or "pubmed" to its graph. It never downloads."""

    @cache
    def load(name):
        if needs_download(name):
            pytest.skip(f"ind.{name}.graph is not in the folder that EPREALIZE_DATA names")
        return load_dataset(name)

    return load


@pytest.fixture(scope="session")
def people():
    """A function from a name to a network of people, with its node table if it has one."""

    @cache
    def load(name, **options):
        edges = Path(os.environ.get("EPREALIZE_PEOPLE", ""), f"{name}.csv")
        if not edges.is_file():
            pytest.skip(f"{name}.csv is not in the folder that EPREALIZE_PEOPLE names")
        nodes = edges.with_suffix(".nodes.csv")
        return read_graph(edges, nodes=nodes if nodes.exists() else None, **options)

    return load


@pytest.fixture(scope="session")
def logs():
    """A function from a name to a contact log, with its node table if it has one."""

    @cache
    def load(name, **options):
        folder = Path(os.environ.get("EPREALIZE_PEOPLE", "")).resolve().with_name("logs")
        if not (rows := folder / f"{name}.txt.gz").is_file():
            pytest.skip(f"{rows.name} is not in the folder logs, beside EPREALIZE_PEOPLE")
        nodes = folder / f"{name}.nodes.csv"
        return read_graph(rows, nodes=nodes if nodes.exists() else None, **options)

    return load
