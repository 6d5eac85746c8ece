"""What a modeller would conclude from samples, by the simulation of the tests."""

from collections.abc import Iterator

import numpy as np

import eprealize as ep
from benchmarks.networks import contact_log
from benchmarks.people import ALL
from eprealize.release.kept.grouping import dealt_groups
from eprealize.release.kept.placing import real_groups
from eprealize.release.model import groupings_of
from tests.utility.simulation import beta_reaching, contact_matrix, prevented

_LOGS = {"hospital": "status", "workplace": "department", "school": "class"}


def figures() -> Iterator[str]:
    """Yield means of three samples with one role, per node and then with crowds of 5."""
    yield "| Log | Contact matrix | Prevented by degree | Prevented by strength |"
    yield "|---|--:|--:|--:|"
    for name, attribute in _LOGS.items():
        graph = contact_log(name, weight=True)
        beta = beta_reaching(weights := graph.to_scipy().toarray(), 0.25)
        found = np.array([_means(graph, attribute, kind, beta) for kind in ("profile", "crowds")])
        cells = ["{:.2f}, {:.2f}".format(*found[:, 0])] + [
            "{:.0%}, {:.0%} for {:.0%}".format(*shares, real)
            for shares, real in zip(found.T[1:], prevented(weights, beta), strict=True)
        ]
        yield f"| {name} | {' | '.join(cells)} |"


def _means(graph: ep.Graph, attribute: str, kind: str, beta: float) -> list[float]:
    roles = ep.find_partition(graph, graph.n_nodes)
    release = ep.make_release(graph, roles, kind, keep=(*ALL, "weights"), attributes=[attribute])
    kept, rows = groupings_of(release)[-1], []
    groups = real_groups(graph, kept)
    assert groups is not None  # the release is of this graph
    real = contact_matrix(graph.to_scipy().toarray(), groups)
    for synthetic in ep.sample(release, 3, seed=1):
        weights = synthetic.to_scipy().toarray()
        found = contact_matrix(weights, dealt_groups(kept, synthetic))
        rows.append([np.abs(found - real).sum() / real.sum(), *prevented(weights, beta)])
    return list(np.mean(rows, axis=0))
