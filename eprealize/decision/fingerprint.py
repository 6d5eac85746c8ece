"""Checksums of a graph's parts, by which it is known whatever file it is read from."""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass

import numpy as np

from eprealize.errors import quoted
from eprealize.graph.model import Graph, log_of, rows_in_order, undirected
from eprealize.memo import memoized
from eprealize.wording import counted


@dataclass(frozen=True)
class Fingerprint:
    """Labels and values count as text, so that it is the same after a trip through a file."""

    n_nodes: int
    n_edges: int
    directed: bool
    nodes: str
    edges: str
    weights: str | None
    attributes: dict[str, str]
    sides: str | None
    times: str | None


@memoized
def fingerprint_of(graph: Graph) -> Fingerprint:
    """Return a graph's fingerprint."""
    return Fingerprint(
        graph.n_nodes,
        graph.n_edges,
        graph.directed,
        _of_values(graph.labels),
        _digest(graph.edges.astype("<i8").tobytes()),
        None if graph.weights is None else _digest(graph.weights.astype("<f8").tobytes()),
        {name: _of_values(values) for name, values in graph.attributes.items()},
        None if graph.sides is None else _of_values(graph.sides.tolist()),
        _of_times(graph),
    )


@memoized
def ties_digest(graph: Graph) -> str:
    """Return a checksum of who is tied to whom, the same however the graph's file is read."""
    tied, ends = np.unique(undirected(graph).edges, return_inverse=True)
    names = _of_values(graph.labels[node] for node in tied.tolist())
    return _digest(names.encode() + ends.astype("<i8").tobytes())


def whole_digest(graph: Graph) -> str:
    """Return one checksum of all its parts."""
    return _digest(json.dumps(asdict(fingerprint_of(graph)), sort_keys=True).encode())


def differences(filed: Fingerprint, now: Fingerprint) -> list[str]:
    """Return a sentence for each way in which a graph differs from a filed one."""
    found = []
    if now.nodes != filed.nodes:
        found.append(_other(now.n_nodes, filed.n_nodes, "node"))
    if now.directed != filed.directed:
        found.append(_only_one_has("directions", now.directed))
    elif now.n_edges != filed.n_edges or (now.edges != filed.edges and not found):
        found.append(_other(now.n_edges, filed.n_edges, "edge"))
    for part in ("weights", "sides", "times"):
        own, other = getattr(now, part), getattr(filed, part)
        if (own is None) != (other is None):
            found.append(_only_one_has(part, own is not None))
        elif own != other and not found:  # other edges have other weights anyway
            found.append(f"Its {part} differ.")
    for name in filed.attributes | now.attributes:
        if (name in now.attributes) != (name in filed.attributes):
            found.append(_only_one_has(f"the attribute {quoted(name)}", name in now.attributes))
        elif now.attributes[name] != filed.attributes[name] and now.nodes == filed.nodes:
            found.append(f"Its values of {quoted(name)} differ.")
    return found


def _other(now: int, filed: int, noun: str) -> str:
    if now == filed:
        return f"It has as many {noun}s, but not the same ones."
    return f"It has {counted(now, noun)}, where the record has {filed:,}."


def _only_one_has(what: str, is_new: bool) -> str:
    return f"It has {what}, unlike the record." if is_new else f"It lacks {what}."


def _of_times(graph: Graph) -> str | None:
    if (log := log_of(graph)) is None:
        return None
    times, pairs = rows_in_order(log, graph.directed)
    return _digest(np.column_stack([log.origin + times, pairs]).astype("<i8").tobytes())


def _of_values(values: Iterable[object]) -> str:
    return _digest(json.dumps([None if v is None else str(v) for v in values]).encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
