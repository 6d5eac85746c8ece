"""Where nodes go in a drawing. Compiled, as NetworkX needs half a minute for 3,000 nodes."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import INTERPRETING, Array, kernel
from eprealize.graph.households import dealt_homes_of, homes_of, likely_households, linked_groups
from eprealize.graph.model import Graph, degrees, inverse, undirected
from eprealize.graph.structure import stable_order
from eprealize.memo import memoized
from eprealize.partition.louvain import communities

MAX_NODES = 4_000
MAX_EDGES = 16_000
_ROUNDS = 260
_EDGES_EACH = 5
_LARGEST_RING = 12  # people in the mean household. Larger ones hold together by their own edges


class Scene(NamedTuple):
    """The nodes of a graph that get drawn, ascending, and their places around the origin."""

    nodes: Array
    places: Array


@memoized
def scene_of(graph: Graph) -> Scene:
    """Return places for the whole graph, or for its best-connected nodes if it is too large."""
    home, graph = _small_households(graph), undirected(graph)
    nodes = best_connected(degrees(graph), graph.edges, MAX_NODES)
    ends = among(nodes, graph.edges, graph.n_nodes)[0]
    if home is None:
        return Scene(nodes, spread_out(len(nodes), ends))
    return Scene(nodes, _in_rings(np.unique(home[nodes], return_inverse=True)[1], ends))


def _small_households(graph: Graph) -> Array | None:
    if graph.households:
        home = dealt_homes_of(graph).home
    elif graph.n_nodes <= MAX_NODES and (likely := likely_households(graph)):
        home = homes_of(graph, likely[0]).home
    else:
        return None
    return home if graph.n_nodes <= _LARGEST_RING * (home.max() + 1) else None


def _in_rings(home: Array, ends: Array) -> Array:
    """Put the households on a grid, linked ones near each other, and their members in rings."""
    sizes, order = np.bincount(home), stable_order(home)
    x, y = spread_out(len(sizes), linked_groups(home, ends)).T
    n_rows = int(np.sqrt(len(sizes) / 1.3)) + 1
    column = inverse(np.argsort(x)) // n_rows
    row = inverse(np.lexsort((y, column))) % n_rows + column % 2 / 2
    places = np.column_stack([column, row])[home]
    radii = np.minimum(0.12 + sizes / 50, 0.35)
    places[order] += np.concatenate(list(map(on_circle, sizes))) * radii.repeat(sizes)[:, None]
    places -= (places.max(axis=0) + places.min(axis=0)) / 2
    return places / np.abs(places).max(axis=0).clip(1e-9) * (1.15, 0.9)


@memoized
def community_scene(graph: Graph) -> tuple[Graph, Scene]:
    """Return the graph with few enough edges to see through, and places that part its communities.

    The layout goes by the edges inside them, and by a tenth of the others.
    """
    random, graph = np.random.default_rng(0), undirected(graph)
    nodes = np.sort(random.permutation(np.flatnonzero(degrees(graph)))[: MAX_NODES // 2])
    ends, inside = among(nodes, graph.edges, graph.n_nodes)
    # Every node keeps a few of its edges, so that none drifts off.
    degree = np.bincount(ends.ravel(), minlength=len(nodes))
    chance = _EDGES_EACH / degree[ends].min(axis=1)
    is_shown = random.random(len(ends)) < chance
    is_within = np.equal(*communities(graph)[nodes][ends].T)
    pulling = is_shown & (is_within | (random.random(len(ends)) < 0.1) | (chance > 1))
    places = spread_out(len(nodes), ends[pulling])
    # Draw stragglers in, or they would shrink the rest to a dot.
    places -= np.median(places, axis=0)
    radius = np.hypot(*places.T)[:, None] + 1e-9
    bulk = np.quantile(radius, 0.9) * 1.2
    places *= bulk * np.tanh(radius / bulk) / radius
    return Graph(graph.labels, graph.edges[inside][is_shown]), Scene(nodes, _filling(places))


def best_connected(weight: Array, edges: Array, most: int) -> Array:
    """Return as many of the heaviest nodes as a drawing can hold."""
    falling = np.argsort(-weight, kind="stable")
    joins_at = np.argsort(falling)[edges].max(axis=1, initial=0)
    fitting = np.cumsum(np.bincount(joins_at, minlength=len(weight))) <= MAX_EDGES
    if len(weight) > most:
        most //= 2  # a part is easier to read when it is not crowded
    return np.sort(falling[: min(most, int(fitting.sum()))])


def among(nodes: Array, edges: Array, n: int) -> tuple[Array, Array]:
    """Return the edges among `nodes` as positions in that array, and which of `edges` they are."""
    position = np.full(n, -1)
    position[nodes] = np.arange(len(nodes))
    ends = position[edges]
    inside = ends.min(axis=1) >= 0
    return ends[inside], inside


def on_circle(n: int) -> Array:
    """Return n places around the unit circle, from the top."""
    angle = 2 * np.pi * np.arange(n) / n
    return np.column_stack([np.sin(angle), -np.cos(angle)]) * (n > 1)


def spread_out(n: int, edges: Array) -> Array:
    """Return places where edges are short and nodes keep apart. The same every time."""
    mass = np.sqrt(1 + np.bincount(edges.ravel(), minlength=n)).astype(np.float32)
    reach = float(np.sqrt(mass.sum())) * 2
    places = np.random.default_rng(0).normal(0, reach / 2, (2, n)).astype(np.float32)
    for cooling in np.geomspace(0.3, 0.002, _ROUNDS):
        force = _forces(places[0], places[1], mass, edges) - np.float32(0.12) * mass * places
        length = np.hypot(*force) + 1e-9
        places += force * np.minimum(0.5 / mass, reach * cooling / length)
    return _filling(places.T.astype(float))


def _filling(places: Array) -> Array:
    """Turn the long side horizontal, and stretch the places over a wide frame."""
    places = places - places.mean(axis=0)
    places = places @ np.linalg.eigh(places.T @ places)[1][:, ::-1]
    places -= (places.max(axis=0) + places.min(axis=0)) / 2
    extent = np.abs(places).max(axis=0)
    return places / np.maximum(extent, extent.max() / 3 + 1e-9) * (1.15, 0.9)


def _forces(x: Array, y: Array, mass: Array, edges: Array) -> Array:
    if not INTERPRETING.is_set():
        return _summed_forces(x, y, mass, edges)
    # The same sums in the same order, since n² steps of Python would hold up the first page.
    apart = np.stack([x - x[:, None], y - y[:, None]])
    push = mass[:, None] * mass / (np.square(apart).sum(axis=0) + np.float32(0.01))
    force = (push * apart).sum(axis=1)
    for row, pull in zip(force, apart[:, edges[:, 0], edges[:, 1]], strict=True):
        np.add.at(row, edges.ravel(), np.column_stack([pull, -pull]).ravel())
    return force


@kernel
def _summed_forces(x: Array, y: Array, mass: Array, edges: Array) -> Array:
    force = np.zeros((2, len(x)), np.float32)
    along, up = force[0], force[1]
    for i in range(len(x)):
        own_x, own_y, own_mass = x[i], y[i], mass[i]
        for j in range(len(x)):
            dx, dy = x[j] - own_x, y[j] - own_y
            push = own_mass * mass[j] / (dx * dx + dy * dy + np.float32(0.01))
            along[j] += push * dx
            up[j] += push * dy
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        dx, dy = x[v] - x[u], y[v] - y[u]
        along[u] += dx
        up[u] += dy
        along[v] -= dx
        up[v] -= dy
    return force
