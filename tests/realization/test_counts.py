"""Every sample has its release's counts, whatever else the release keeps."""

from collections import Counter
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eprealize as ep
from eprealize.errors import BrokenSampleError
from eprealize.realization import sampling


def counted(graph, release):
    """Count edge ends one by one, by what the release describes and the role at the other end."""
    described = {"profile": range(graph.n_nodes), "crowds": release.crowds}
    row, role = described.get(release.kind, release.blocks), release.blocks
    ends = Counter()
    for u, v in graph.edges.tolist():
        ends[row[u], role[v], "out"] += 1
        ends[row[v], role[u], "in" if graph.directed else "out"] += 1
    return ends


def check_samples(graph, release, count, seed):
    for synthetic in ep.sample(release, count, seed=seed):
        assert counted(synthetic, release) == counted(graph, release)
        shape = synthetic.to_networkx()
        assert (shape.number_of_edges(), nx.number_of_selfloops(shape)) == (graph.n_edges, 0)


@pytest.mark.parametrize("epsilon", [2, 3, 5])
@pytest.mark.parametrize("name", ["made-up-ties", "made-up-contacts", "made-up-mail"])
def test_with_many_roles_and_three_groupings(name, epsilon):
    graph = ep.load_dataset(name)
    roles = ep.find_partition(graph, epsilon)
    release = ep.make_release(graph, roles, keep=["communities"], attributes=["team", "job"])
    check_samples(graph, release, 8, seed=1)


def written(folder, seed, n, two_sided):
    """Write a log in which some teams have no link at all, and its node table."""
    random = np.random.default_rng(seed)
    team, job = random.integers(4, size=n), random.integers(3, size=n)
    pairs = random.integers(n, size=(40 * n, 2))
    is_met = np.equal(*team[pairs].T) | (random.random(len(pairs)) < 0.1)
    is_met &= (team[pairs] != random.integers(8)).all(axis=1)
    is_met &= pairs[:, 0] < pairs[:, 1] if random.random() < 0.3 else np.not_equal(*pairs.T)
    if two_sided:
        is_met &= (pairs[:, 0] % 2 == 0) & (pairs[:, 1] % 2 == 1)
    pairs = pairs[is_met][: random.integers(n, 6 * n)]
    pairs = pairs.repeat(random.geometric(0.4, len(pairs)), axis=0)
    names = np.array([f"p{node}" for node in range(n)])
    log = {"source": names[pairs[:, 0]], "target": names[pairs[:, 1]]}
    log["time"] = 20 * random.integers(90, size=len(pairs))
    pd.DataFrame(log).to_csv(folder / "log.csv", index=False)
    table = pd.DataFrame({"id": names, "team": [f"t{t}" for t in team], "job": job})
    table.iloc[np.unique(pairs) if two_sided else slice(None)].to_csv(
        folder / "nodes.csv", index=False
    )


@settings(max_examples=80)
@given(
    seed=st.integers(0, 2**20),
    kind=st.sampled_from(["profile", "crowds", "quotient"]),
    epsilon=st.sampled_from([1, 2, 3, 5, 99]),
    directed=st.booleans(),
    two_sided=st.booleans(),
    values=st.sampled_from([(), ("weights",), ("times",)]),
    shape=st.sets(st.sampled_from(["communities", "triangles", "components", "assortativity"])),
    attributes=st.sampled_from([(), ("team",), ("team", "job")]),
    combined=st.booleans(),
)
def test_with_all_options_together(
    tmp_path_factory, seed, kind, epsilon, directed, two_sided, values, shape, attributes, combined
):
    folder = tmp_path_factory.mktemp("counts")
    written(folder, seed, 50 + seed % 30, two_sided)
    reading = {"directed": directed, "two_sided": two_sided, "time": True}
    graph = ep.read_graph(folder / "log.csv", nodes=folder / "nodes.csv", **reading)
    keep = [*values, *shape, *(["combinations"] if combined and len(attributes) > 1 else [])]
    roles = ep.find_partition(graph, epsilon)
    release = ep.make_release(graph, roles, kind, keep=keep, attributes=attributes)
    assert kind != "crowds" or release.crowd >= 5
    check_samples(graph, release, 2, seed)


@pytest.mark.parametrize("fault", ["moved", "repeated", "loop"])
def test_a_sample_without_its_counts_is_never_returned(fault, monkeypatch):
    edges = {
        "moved": [[0, 1], [0, 2], [0, 3], [2, 3]],
        "repeated": [[0, 1], [0, 1], [2, 3], [2, 3]],
        "loop": [[0, 0], [1, 2], [1, 3], [2, 3]],
    }
    ring = ep.Graph.from_networkx(nx.cycle_graph(4))
    release = ep.make_release(ring, ep.find_partition(ring), keep=["triangles"])
    monkeypatch.setattr(sampling, "steered", lambda *_: replace(ring, edges=np.array(edges[fault])))
    with pytest.raises(BrokenSampleError):
        next(ep.sample(release, 1, seed=1))
