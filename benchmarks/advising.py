"""How long advice and publishing take, in units of igraph's `rewire`, and how that grows."""

import math
import multiprocessing
import resource
import tempfile
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

import eprealize as ep
from benchmarks.networks import contact_log, network, rewiring
from benchmarks.timing import best_times, timed
from eprealize.datasets.families import random_graph
from eprealize.graph.model import sorted_edges

_EDGES = 30_000, 300_000


def figures() -> Iterator[str]:
    """Yield the table of networks of people, and that of growth."""
    yield from network_lines()
    yield ""
    yield from growth_lines()


def network_lines() -> Iterator[str]:
    """Yield the time of advice for a partner, and then of publishing it with five samples."""
    _warm_up()
    (unit,) = best_times(*rewiring().values(), rounds=2)
    yield f"| Network | Advice | Publishing | A unit is {unit:.1f} s |\n|---|--:|--:|---|"
    plain = "workplace", "email_eu_core", "ego_facebook", "uk_faculty", "homes"
    cases: dict[str, tuple[ep.Graph, tuple[str, ...]]] = {n: (network(n), ()) for n in plain}
    cases["homes, keeping weights and three attributes"] = (
        network("homes", weight=True),
        ("age", "sex", "status"),
    )
    school = contact_log("school", weight=True)
    cases["school, keeping weights and its attributes"] = school, tuple(school.attributes)
    for name, (graph, attributes) in cases.items():
        seconds = _advised(graph, attributes)[:2]
        yield f"| {name} | {' | '.join(f'{each / unit:.1f}' for each in seconds)} | |"
    yield f"| 800,000 edges of mean degree 85 | {_advised(_dense(), (), False)[0] / unit:.0f} | | |"


def _dense() -> ep.Graph:
    """Return a graph rich in triangles: points in space, each tied to some of its nearest."""
    random, n_nodes = np.random.default_rng(1), 18_800
    points = random.random((n_nodes, 4))
    nearest = KDTree(points).query(points, 401)[1][:, 1:]
    is_tied = np.arange(400) < random.lognormal(3.85, 0.7, (n_nodes, 1))
    pairs = np.column_stack([np.nonzero(is_tied)[0], nearest[is_tied]])
    return ep.Graph(tuple(range(n_nodes)), np.unique(np.sort(pairs), axis=0))


def growth_lines() -> Iterator[str]:
    """Yield how many times as long ten times the edges take, and advice on a million."""
    yield "| Graph | Advice | `report` | Attacks | Peak memory |\n|---|--:|--:|--:|--:|"
    for has_extras in (False, True):
        small, large = (_apart(n_edges, has_extras) for n_edges in _EDGES)
        pairs = zip(small[:3], large[:3], strict=True)
        cells = " | ".join(f"{a:.0f} → {b:.0f} s" for a, b in pairs)
        name = "With directions, weights and three attributes" if has_extras else "Plain"
        yield f"| {name} | {cells} | {large[3]:.1f} GB |"
    seconds, *_, peak = _apart(10**6, False, False)
    yield f"| A million edges | {seconds:.0f} s | | | {peak:.1f} GB |"


def _apart(n_edges: int, has_extras: bool, publishes: bool = True) -> list[float]:
    """Measure in a new process, so that the peak is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, n_edges, has_extras, publishes).result()


def _measured(n_edges: int, has_extras: bool, publishes: bool = True) -> list[float]:
    _warm_up()
    graph, random = random_graph("degree-corrected", n_edges // 5, 1), np.random.default_rng(1)
    if has_extras:
        turned = np.where(
            random.random((graph.n_edges, 1)) < 0.5, graph.edges, graph.edges[:, ::-1]
        )
        values = {
            f"a{k}": tuple(random.integers(k, size=graph.n_nodes).tolist()) for k in (2, 4, 8)
        }
        weights = random.geometric(0.2, graph.n_edges).astype(float)
        graph = replace(
            graph,
            edges=sorted_edges(turned, True),
            directed=True,
            weights=weights,
            attributes=values,
        )
    seconds = _advised(graph, tuple(graph.attributes), publishes, is_fresh=True)
    return [*seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6]


def _advised(
    graph: ep.Graph, attributes: tuple[str, ...], publishes: bool = True, is_fresh: bool = False
) -> list[float]:
    """Return the seconds for advice and publishing. If fresh, nothing is reused."""
    seconds, advice = timed(
        lambda: ep.advise(graph, audience="partner", attributes=attributes, seed=1)
    )
    if not publishes or (release := advice.release) is None:
        return [seconds, math.nan, math.nan]
    original, chosen = (replace(graph), replace(release)) if is_fresh else (graph, advice)
    with tempfile.TemporaryDirectory() as folder:
        published = timed(lambda: ep.publish(original, chosen, folder, audience="partner", seed=1))
    attacked = timed(lambda: is_fresh and ep.run_attacks(replace(graph), replace(release)))
    return [seconds, published[0], attacked[0]]


def _warm_up() -> None:
    """Load the libraries and the compiled code."""
    _advised(ep.load_dataset("made-up-mail"), ("job",))
