"""Crowds: the time to form them, and what they cost in utility."""

from collections.abc import Iterator
from functools import partial
from statistics import fmean

import eprealize as ep
from benchmarks.networks import network, network_names
from benchmarks.people import ALL
from benchmarks.timing import Comparison, against_fastest
from eprealize.datasets.families import random_graph

_ONE_ROLE = 10**9


def run() -> Iterator[Comparison]:
    graph = random_graph("degree-corrected", 200_000, 1)
    for title, epsilon in (("one role", _ONE_ROLE), ("ε = 10", 10)):
        roles = ep.find_partition(graph, epsilon, min_block=5)
        plain = ep.make_release(graph, roles)
        yield against_fastest(
            f"Forming crowds of 5 on a million edges, {title}",
            partial(_crowded, graph, roles),
            {"One of our samples": partial(_sample, plain)},
            rounds=2,
        )


def _crowded(graph: ep.Graph, roles: ep.Partition) -> ep.Release:
    return ep.make_release(graph, roles, "crowds")


def _sample(release: ep.Release) -> ep.Graph:
    return next(ep.sample(release, 1, threads=1))


def figures() -> Iterator[str]:
    """Yield the utility of each kind with one role and four summaries, and the gain on crowds."""
    yield "| Network | Per node | Crowds of 5 | Crowds of 10 | Highest gain, crowds of 5 |"
    yield "|---|--:|--:|--:|--:|"
    for name, graph in sorted(
        ((n, network(n)) for n in network_names()), key=lambda e: e[1].n_nodes
    ):
        roles, count = ep.find_partition(graph, _ONE_ROLE), 10 if graph.n_nodes < 250 else 2
        kinds = ("profile", 1), ("crowds", 5), ("crowds", 10)
        releases = [ep.make_release(graph, roles, kind, keep=ALL, crowd=k) for kind, k in kinds]
        scores = [
            fmean(ep.compare(graph, each).score for each in ep.sample(release, count, seed=1))
            for release in releases
        ]
        gain = ep.run_attacks(graph, releases[1])["gain"].max()
        yield f"| {name} | {' | '.join(f'{score:.3f}' for score in scores)} | {100 * gain:+.1f} |"
