"""One realization of a release, or many random ones."""

import itertools
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from eprealize.compiled import Array, available_threads
from eprealize.compiled.randomness import Streams, random_streams
from eprealize.errors import BrokenSampleError, OnlyGraphWarning, one_of, whole_number
from eprealize.graph.model import Graph, edges_from_keys, is_simple, subgraph
from eprealize.layers.model import Layers
from eprealize.layers.search import TooManyError
from eprealize.layers.stubs import Stubs, havel_hakimi, stub_edge_keys
from eprealize.progress import Relay
from eprealize.realization.housing.homes import STUCK, housed
from eprealize.realization.lifting import lifted
from eprealize.realization.steering.rounds import FULL, Effort
from eprealize.realization.steering.samples import steered
from eprealize.realization.switching import Movable, movable_layers, switch
from eprealize.realization.weighing import weighted
from eprealize.release.counts.selectors import SELECTORS
from eprealize.release.model import (
    Release,
    check_release,
    counts_of,
    exactness_of,
    is_steered,
    sides_of,
    structural_layers,
)
from eprealize.release.work import announce_work, check_memory
from eprealize.wording import noted

_BURN_IN, _THINNING = 50, 5
_BRANCHES = 4
"""After burn-in the chain forks this many ways, so that threads can share even a single layer.
The number is fixed, since samples must not depend on how many threads there are."""


def realize(release: Release, *, selector: str = "balanced") -> Graph:
    """Return the one graph that Havel–Hakimi builds for a release, in time linear in its edges.

    Args:
        release: The counts to build, layer by layer as in Porcedda's realization algorithm.
        selector: How a quotient becomes whole counts: "balanced", or the paper's "canonical".

    Returns:
        A graph with those counts. It is no typical one, and is not steered to kept numbers.
        It has weights if the release does.

    Raises:
        InputError: The first argument is no `Release`, or the selector is unknown.

    >>> realize(Release.from_profile([0, 0, 0], [[2], [1], [1]])).n_edges
    2
    """
    check_release(release)
    check_memory(release)
    order, layers = structural_layers(release, selector)
    keys = stub_edge_keys(
        havel_hakimi(layers), order.astype(np.uint32)[layers.node], layers.directed
    )
    graph = Graph(
        release.labels, edges_from_keys(keys), directed=layers.directed, sides=sides_of(release)
    )
    random = np.random.default_rng(0)
    return _checked(housed(weighted(graph, release, [], random), release, [], random), release)


def sample(
    release: Release,
    count: int = 50,
    *,
    seed: int | None = None,
    burn_in: int = _BURN_IN,
    thinning: int = _THINNING,
    selector: str = "balanced",
    threads: int | None = None,
    copies: int = 1,
) -> Iterator[Graph]:
    """Yield random graphs with exactly the release's counts, uniform in the limit.

    They come from Porcedda's chain of edge switches within layers, which starts at `realize`.
    Crowds get one smooth spread of their totals, dealt to their members anew for each sample.

    Args:
        release: All that the samples are built from.
        count: How many.
        seed: Gives the same graphs on any number of threads, under real labels or pseudonyms.
        burn_in: Switch attempts per edge before the first sample.
        thinning: Switch attempts per edge between samples.
        selector: How a quotient becomes whole counts: "balanced", or the paper's "canonical".
        threads: By default one per core.
        copies: For a population that is so many times as large: the lift of the sample that the
            seed gives without it. Each copy of a node has its counts, values, weights and times,
            and a label such as "anon-0001-2". It is an extrapolation, with identical communities.

    Returns:
        An iterator. Samples steered to kept numbers are not uniform; `notes` name their misses.

    Raises:
        InputError: At once, if an argument is out of range, or a sample cannot fit in memory.

    Warns:
        UserWarning: Only one graph has the release's counts, so samples hide no edge. Or a sample
            will take minutes.

    >>> release = Release.from_quotient([10], [[3]], 0)
    >>> [graph.n_edges for graph in sample(release, 2, seed=1)]
    [15, 15]
    """
    check_release(release)
    announce_work(release, whole_number("copies", copies, 1))
    streams = random_streams(seed)
    samples = _samples(
        release,
        whole_number("count", count),
        streams,
        whole_number("burn_in", burn_in),
        whole_number("thinning", thinning),
        one_of("selector", selector, SELECTORS),
        available_threads() if threads is None else whole_number("threads", threads, 1),
    )
    if exactness_of(release).proves_edges and _has_one_graph(release):
        warnings.warn(
            "Only one graph fits this release, so every sample has exactly the original's edges.",
            OnlyGraphWarning,
            stacklevel=2,
        )
    return _lifts(samples, copies, streams)


def draw(
    release: Release,
    count: int,
    seed: int | None,
    selector: str = "balanced",
    threads: int | None = None,
    copies: int = 1,
) -> Iterator[Graph]:
    """Yield what `sample` does, without its warning, for callers that show the risk themselves."""
    threads = threads or available_threads()
    streams = random_streams(seed)
    check_memory(release, copies)
    samples = _samples(release, count, streams, _BURN_IN, _THINNING, selector, threads)
    return _lifts(samples, copies, streams)


def _lifts(samples: Iterator[Graph], copies: int, streams: Streams) -> Iterator[Graph]:
    if copies == 1:
        return samples
    randoms = (
        np.random.default_rng([int(streams(2 * index + 1)), 2]) for index in itertools.count()
    )
    return map(lifted, samples, itertools.repeat(copies), randoms)


def voting_samples(release: Release, count: int, seed: int, effort: Effort) -> Iterator[Graph]:
    """Yield samples to attack with, which need not be steered all the way."""
    streams, threads = random_streams(seed), available_threads()
    return _samples(release, count, streams, 20, 5, "balanced", threads, effort)


def _has_one_graph(release: Release) -> bool:
    try:
        return not any(counts_of(release).open_layers(release.epsilon, 1))
    except TooManyError:
        return False


def _samples(
    release: Release,
    count: int,
    streams: Streams,
    burn_in: int,
    thinning: int,
    selector: str,
    threads: int,
    effort: Effort = FULL,
) -> Iterator[Graph]:
    if not count:
        return
    check_memory(release)
    # Working in structural order keeps the order of real names out of every tie-break.
    order, layers = structural_layers(release, selector)
    start = havel_hakimi(layers)
    movable = movable_layers(layers, start)
    finish = _finisher(release, order, layers, effort)

    def advance(stubs: Stubs, index: int) -> Graph:
        if index:
            switch(stubs, layers.twin, movable, thinning, streams(2 * index))
        return _checked(finish(stubs, streams(2 * index + 1)), release)

    pool = Relay(ThreadPoolExecutor(threads))
    try:
        shares = _shares(movable, threads)
        burning = [pool.submit(switch, start, layers.twin, s, burn_in, streams(0)) for s in shares]
        list(map(pool.result, burning))
        branches = [start, *(start.copy() for _ in range(min(count, _BRANCHES) - 1))]
        pending: deque[Future[Graph]] = deque()
        for index in range(count):
            if len(pending) == min(_BRANCHES, 2 * threads - 1):
                yield pool.result(pending.popleft())
            pending.append(pool.submit(advance, branches[index % _BRANCHES], index))
        while pending:
            yield pool.result(pending.popleft())
    finally:
        pool.close()


def _checked(synthetic: Graph, release: Release) -> Graph:
    """Return a sample if it keeps the method's one promise: a simple graph with the counts."""
    # A copy, so that what the check works out does not stay in memory with the sample.
    bare = Graph(synthetic.labels, synthetic.edges, directed=synthetic.directed)
    is_whole = is_simple(bare)
    if (at_home := synthetic.at_home) is not None:
        bare = subgraph(bare, ~at_home)
    # A sample's notes say so if some link found no place outside a household.
    if not (is_whole and (noted(synthetic.notes, STUCK) or counts_of(release).describe(bare))):
        raise BrokenSampleError
    return synthetic


def _shares(movable: Movable, threads: int) -> list[Movable]:
    """Cut the layers into tasks, largest first, so that the threads finish together."""
    falling = np.argsort(-movable.n_edges)
    done = np.cumsum(movable.n_edges[falling]) - movable.n_edges[falling]
    task = done * 8 * threads // max(1, movable.n_edges.sum())
    parts = np.split(falling, np.flatnonzero(np.diff(task)) + 1)
    return [Movable(*(column[part] for column in movable)) for part in parts]


def _finisher(
    release: Release, order: Array, layers: Layers, effort: Effort
) -> Callable[[Stubs, np.uint64], Graph]:
    counts = counts_of(release)

    def finish(stubs: Stubs, seed: np.uint64) -> Graph:
        nodes = order
        if counts.has_crowds:  # so that no member has a part of its own in every sample
            lots = np.random.default_rng([int(seed), 1]).permutation(len(order))
            nodes = order[np.lexsort((lots, counts.rows_at(order)))]
        slots = layers.node if is_steered(release) else nodes.astype(np.uint32)[layers.node]
        edges = edges_from_keys(stub_edge_keys(stubs, slots, layers.directed))
        if is_steered(release):
            return steered(release, nodes, edges, seed, effort)
        return Graph(release.labels, edges, directed=layers.directed, sides=sides_of(release))

    return finish
