"""Small graphs and brute-force answers that several tests share."""

import json
from collections import defaultdict
from dataclasses import replace
from functools import cache
from itertools import combinations, product

import networkx as nx
import numpy as np
from hypothesis import strategies as st

import eprealize as ep
from eprealize.graph.model import Graph
from eprealize.release.model import release_bytes

EXTREMES = {
    "one node": nx.empty_graph(1),
    "no edges": nx.empty_graph(5),
    "one edge": nx.path_graph(2),
    "star": nx.star_graph(40),
    "complete": nx.complete_graph(36),
    "complete bipartite": nx.complete_bipartite_graph(3, 5),
    "isolated nodes": nx.disjoint_union(nx.empty_graph(3), nx.wheel_graph(7)),
}


@st.composite
def graphs(draw, max_nodes=30):
    """Random graphs on nodes 0 to n − 1, from empty to complete."""
    n = draw(st.integers(1, max_nodes))
    density = draw(st.sampled_from([0.15, 0.3, 0.08, 0.5, 0.85, 0, 1]))
    return Graph.from_networkx(nx.gnp_random_graph(n, density, seed=draw(st.integers(0, 2**20))))


@st.composite
def digraphs(draw, max_nodes=20, weighted=False):
    """Random directed graphs, some with many mutual pairs."""
    n, random = draw(st.integers(1, max_nodes)), np.random.default_rng(draw(st.integers(0, 2**20)))
    matrix = random.random((n, n)) < draw(st.sampled_from([0.15, 0.3, 0.05, 0.5, 0.85, 0, 1]))
    matrix |= matrix.T & (random.random((n, n)) < draw(st.sampled_from([0, 0.6])))
    pairs = np.argwhere(matrix & ~np.eye(n, dtype=bool))
    weights = random.geometric(0.1, len(pairs)) if weighted else None
    return Graph.from_edges(pairs, n, directed=True, weights=weights)


def arrow_counts(graph, blocks):
    """Return each node's edges out to each block, and then in from each, counted edge by edge."""
    counts = np.zeros((len(blocks), 2, max(blocks) + 1), int)
    for u, v in graph.edges.tolist():
        counts[u, 0, blocks[v]] += 1
        counts[v, 1, blocks[u]] += 1
    return counts


def renamed(graph, seed):
    """Return the graph under random names and in a random order, and each label's new name."""
    rng = np.random.default_rng(seed)
    names = [f"n{number}" for number in rng.permutation(graph.n_nodes)]
    other = nx.empty_graph(rng.permutation(names).tolist(), nx.DiGraph if graph.directed else None)
    for name, values in graph.attributes.items():
        nx.set_node_attributes(other, dict(zip(names, values, strict=True)), name)
    for edge in rng.permutation(graph.n_edges):
        u, v = graph.edges[edge][:: 1 if graph.directed else -1]
        other.add_edge(names[u], names[v], w=graph.weights is None or graph.weights[edge])
    weight = None if graph.weights is None else "w"
    again = Graph.from_networkx(other, directed=graph.directed, weight=weight)
    return again, dict(zip(graph.labels, names, strict=True))


def staffed(sizes=(40, 30, 20, 2, 1), seed=1):
    """Return teams that mostly link inside, with a job, an age and a name for each node."""
    chances = np.where(np.eye(len(sizes)), 0.3, 0.03).tolist()
    shape = nx.stochastic_block_model(sizes, chances, seed=seed)
    for node, data in shape.nodes(data=True):
        data |= {"job": f"job {data.pop('block')}", "age": 20 + node * 7 % 45, "name": f"N{node}"}
    return Graph.from_networkx(shape)


def edge_set(graph):
    return frozenset(map(tuple, graph.edges.tolist()))


def block_degrees(edges, blocks):
    """Return each node's number of neighbours in each block, counted edge by edge."""
    counts = np.zeros((len(blocks), max(blocks) + 1), int)
    for u, v in edges:
        counts[u, blocks[v]] += 1
        counts[v, blocks[u]] += 1
    return counts


def block_means(counts, blocks):
    return np.array([counts[np.equal(blocks, b)].mean(axis=0) for b in range(counts.shape[1])])


@cache
def graphs_by_profile(blocks):
    """Return every graph on a few nodes, as a set of edges, listed under its flattened profile."""
    pairs = list(combinations(range(len(blocks)), 2))
    found = defaultdict(list)
    for chosen in product((False, True), repeat=len(pairs)):
        edges = frozenset(pair for pair, on in zip(pairs, chosen, strict=True) if on)
        found[tuple(block_degrees(edges, blocks).ravel().tolist())].append(edges)
    return dict(found)


def one_role(graph, kind="crowds", **options):
    """Return the release with as few roles as the graph allows."""
    return ep.make_release(graph, ep.find_partition(graph, 10**6), kind, **options)


def with_columns(graph, **columns):
    """Return a graph with further attributes."""
    plain = {name: tuple(np.asarray(column).tolist()) for name, column in columns.items()}
    return replace(graph, attributes={**graph.attributes, **plain})


def saved_fields(release):
    """Return what a recipient reads in the file."""
    return json.loads(release_bytes(release.pseudonymized()[0]))


def saved_table(fields, attribute):
    """Return an attribute's values, sizes and mixing table, from a file's fields alone."""
    (entry,) = (each for each in fields["groupings"] if each["attribute"] == attribute)
    table, cells = np.zeros((len(entry["sizes"]),) * 2), entry["mixing"]
    table[cells["first"], cells["second"]] = table[cells["second"], cells["first"]] = cells["edges"]
    return entry["values"], np.array(entry["sizes"]), table
