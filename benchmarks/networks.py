"""The networks of people: the edge lists in the folder that `EPREALIZE_PEOPLE` names."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import eprealize as ep
from eprealize.errors import InputError


def network(name: str, **options: Any) -> ep.Graph:
    """Return a network of people, with its node table if it has one."""
    nodes = _folder() / f"{name}.nodes.csv"
    return ep.read_graph(
        _folder() / f"{name}.csv", nodes=nodes if nodes.exists() else None, **options
    )


def contact_log(name: str, **options: Any) -> ep.Graph:
    """Return a log from the folder beside those, with its node table if it has one."""
    folder = _folder().resolve().with_name("logs")
    nodes = folder / f"{name}.nodes.csv"
    return ep.read_graph(
        folder / f"{name}.txt.gz", nodes=nodes if nodes.exists() else None, **options
    )


def rewiring() -> dict[str, Callable[[], object]]:
    """Return the unit of time for work that has no peer."""
    import igraph

    graph = network("ego_facebook")
    peer = igraph.Graph(graph.n_nodes, graph.edges.tolist())
    return {"igraph `rewire` of ego_facebook": lambda: peer.rewire(50 * graph.n_edges)}


def network_names() -> list[str]:
    """Return the names of the networks of people."""
    return sorted(path.stem for path in _folder().glob("*.csv") if "." not in path.stem)


def _folder() -> Path:
    if not (folder := os.environ.get("EPREALIZE_PEOPLE")):
        raise InputError("Set EPREALIZE_PEOPLE to the folder with the networks of people.")
    return Path(folder)
