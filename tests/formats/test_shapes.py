"""A random graph, saved in any shape, comes back whole or is refused. It is never another."""

import random
from itertools import combinations

import pytest

from eprealize.errors import InputError
from eprealize.formats.doubt import DoubtError
from eprealize.formats.reading import import_graph
from eprealize.formats.report import ReadOptions
from tests.formats.shapes import PLAIN, SHAPES, STOCKS, WHOLE


def drawn(shape, stock, seed):
    rng = random.Random(f"{shape} {stock} {seed}")
    nodes = [STOCKS[stock](i) for i in range(rng.choice([8, 12, 20, 45]))]
    edges = rng.sample(list(combinations(nodes, 2)), rng.randint(len(nodes), 2 * len(nodes)))
    edges = sorted(edges, key=lambda edge: nodes.index(edge[0])) if seed % 2 else edges
    edges = edges if seed % 3 else [tuple(rng.sample(edge, 2)) for edge in edges]
    content = SHAPES[shape](rng, nodes, edges).encode()
    return content, set(nodes) if shape in WHOLE else set().union(*edges), set(edges)


def found(content, shape, **options):
    graph = import_graph(content, shape, ReadOptions(directed=shape != "all pairs", **options))[0]
    return set(graph.labels), {tuple(graph.labels[end] for end in edge) for edge in graph.edges}


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_a_graph_comes_back_or_a_choice_that_is_offered_gives_it(shape, rounds=6):
    n_refused = 0
    for stock in STOCKS:
        for seed in range(rounds):
            content, nodes, edges = drawn(shape, stock, seed)
            try:
                readings = [found(content, shape)]
            except DoubtError as doubt:
                n_refused += 1
                readings = [found(content, shape, **choice.options) for choice in doubt.choices]
            if shape == "all pairs":
                edges = set(map(frozenset, edges))
                readings = [(n, set(map(frozenset, e))) for n, e in readings]
            assert (nodes, edges) in readings, content.decode()
    assert n_refused <= (0 if shape in PLAIN else len(STOCKS) * rounds / 4)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_only_an_input_error_escapes_from_a_damaged_file(shape, rounds=60):
    rng, n_read = random.Random(shape), 0
    pieces = [bytes([byte]) for byte in b",;|\t \"'#*()[]{}<>:=\n\0-.09"] + [b"", b"NA", b"9" * 30]
    pieces += [b"1e999", b"Total", b"null", "²".encode(), b".0"]
    for seed in range(rounds):
        content = bytearray(
            drawn(shape, rng.choice(list(STOCKS)), seed)[0][: rng.choice([99, 9999])]
        )
        for _ in range(rng.randint(0, 4)):
            start = rng.randint(0, min(len(content), rng.choice([60, 9999])))
            content[start : start + rng.choice([0, 1, 1, 5, 50])] = rng.choice(pieces)
        format = rng.choice([None, None, None, None, "neighbours", "dl", "sif"])
        options = ReadOptions(format, directed=seed % 2 > 0, weight=seed % 3 > 0)
        try:
            graph = import_graph(bytes(content), shape, options, max_nodes=10_000)[0]
        except InputError:
            continue
        n_read += 1
        assert len(set(graph.labels)) == graph.n_nodes > graph.edges.max(initial=-1)
    assert n_read
