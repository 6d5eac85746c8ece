"""The small graphs that the lessons use, and what is computed on them."""

from collections import Counter
from functools import cache
from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.datasets.bundled import load_dataset
from eprealize.graph.model import Graph
from eprealize.partition.finding import find_partition
from eprealize.realization.enumeration import enumerate_realizations
from eprealize.realization.sampling import draw
from eprealize.release.making import make_release
from eprealize.release.model import Release
from eprealize.trial.baselines import baseline
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.utility.epidemics import RECOVERY

OFFICE = Graph.from_edges(
    [
        *[(0, 1), (0, 2), (0, 3), (1, 2), (1, 4), (1, 5), (2, 6), (2, 7)],
        *[(3, 8), (3, 9), (3, 10), (8, 11), (9, 12)],
    ]
)
EIGHT_NODES = Graph.from_edges(load_dataset("eight-node").edges)
SIX_CYCLE = Graph.from_edges([(node, (node + 1) % 6) for node in range(6)])
TWO_TRIANGLES = Graph.from_edges([*combinations(range(3), 2), *combinations(range(3, 6), 2)])


def eight_node_release(epsilon: int) -> Release:
    """Return the paper's example: its exact roles at ε = 0, and two roles of four above that."""
    if epsilon == 0:
        return make_release(EIGHT_NODES, find_partition(EIGHT_NODES), "quotient")
    return Release.from_quotient([4, 4], [[0, 1], [1, 3]], epsilon)


class Shape(NamedTuple):
    """One of `size` graphs that differ only by renaming nodes within their roles."""

    graph: Graph
    size: int


@cache
def eight_node_shapes(epsilon: int) -> list[Shape]:
    """Return the classes of graphs that fit the example, the original's first and then by size."""
    release = eight_node_release(epsilon)
    members = [np.flatnonzero(release.blocks == block) for block in range(release.n_blocks)]
    renamings = np.array([np.concatenate(order) for order in product(*map(permutations, members))])
    renamings = renamings[:, np.argsort(np.concatenate(members))]

    def form(graph: Graph) -> int:
        ends = renamings[:, graph.edges]
        return int((1 << (8 * ends.min(axis=2) + ends.max(axis=2))).sum(axis=1).min())

    graphs = list(enumerate_realizations(release))
    forms = [form(graph) for graph in graphs]
    shown = dict(zip(forms, graphs, strict=True)) | {form(EIGHT_NODES): EIGHT_NODES}
    shapes = [Shape(shown[key], size) for key, size in Counter(forms).items()]
    return sorted(shapes, key=lambda shape: (shape.graph != EIGHT_NODES, shape.size))


def fitting_count(graph: Graph, keep_triangles: bool) -> int:
    """Return how many graphs fit a graph's exact release."""
    release = make_release(
        graph, find_partition(graph), keep=["triangles"] if keep_triangles else []
    )
    return sum(1 for _ in enumerate_realizations(release))


class Trio(NamedTuple):
    """A graph, a sample of its release, and a random graph with its degrees."""

    release: Release
    original: Graph
    synthetic: Graph
    configuration: Graph


def trio_of(graph: Graph, epsilon: int, seed: int) -> Trio:
    """Return the three graphs that the lessons compare."""
    release = make_release(graph, find_partition(graph, epsilon))
    rewired = next(baseline(graph, "configuration", 1, seed=seed))
    return Trio(release, graph, next(draw(release, 1, seed)), rewired)


def spreading(trio: Trio, role: int, steps: int) -> tuple[Array, Array]:
    """Return a role's column of AᵗH by step, graph and node, and its error by step and graph."""
    matrices = np.array([graph.to_scipy().toarray() for graph in trio[1:]], float)
    start = trio.release.blocks == role
    amounts = np.array([np.linalg.matrix_power(matrices, t) @ start for t in range(steps + 1)])
    real = amounts[:, :1]
    return amounts, np.linalg.norm(amounts - real, axis=2) / np.linalg.norm(real, axis=2)


HEALTHY, ILL = range(2)  # and 2 for those who are over it


def one_outbreak(graph: Graph, beta: float, steps: int, seed: int) -> Array:
    """Return each node's state by step, in one run of the model of `outbreaks`."""
    random, contacts = np.random.default_rng(seed), graph.to_scipy()
    states = np.full((steps + 1, graph.n_nodes), HEALTHY)
    states[0, random.integers(graph.n_nodes)] = ILL
    for before, after in pairwise(states):
        is_hit = random.random(len(before)) < -np.expm1(-beta * (contacts @ (before == ILL)))
        recovers = random.random(len(before)) < RECOVERY
        after[:] = before + np.where(before == HEALTHY, is_hit, (before == ILL) & recovers)
    return states


def typical_outbreak(graph: Graph, beta: float, mean: Array, rank: int) -> Array:
    """Return one of 100 runs, by how near its number of ill nodes stays to `mean`."""
    runs = [one_outbreak(graph, beta, len(mean) - 1, seed) for seed in range(100)]
    return sorted(runs, key=lambda run: np.square((run == ILL).sum(axis=1) - mean).sum())[rank]


def links_told(graph: Graph, is_blurred: bool, draw_number: int) -> int:
    """Return the number of links that a release of crowds tells. Each draw has its own noise."""
    recipe = Recipe("crowds", graph.n_nodes, blur=is_blurred)
    return Trial(graph, recipe, secret=bytes([draw_number])).release.n_edges


class Spectra(NamedTuple):
    """Eigenvalues. `shared` marks those of the quotient that the original has too."""

    original: Array
    quotient: Array
    synthetic: Array
    shared: Array


def spectra(trio: Trio) -> Spectra:
    """Return the eigenvalues of the original, its quotient and the sample."""
    original, synthetic = (np.linalg.eigvalsh(graph.to_scipy().toarray()) for graph in trio[1:3])
    root = np.sqrt(trio.release.sizes)  # this scaling makes the quotient symmetric
    quotient = np.linalg.eigvalsh(root[:, None] * trio.release.quotient.toarray() / root)
    shared = abs(quotient[:, None] - original).min(axis=1) < 1e-8
    return Spectra(original, quotient, synthetic, shared)
