"""Public graphs to try the method on."""

import hashlib
import io
import os
import pickle
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eprealize.datasets.made_up import made_up_firm, made_up_village, made_up_week
from eprealize.errors import InputError, one_of
from eprealize.files import read_bytes
from eprealize.formats.leaving_out import left_out
from eprealize.formats.report import ReadOptions
from eprealize.formats.source import Source, source_of, with_source
from eprealize.graph.model import Graph
from eprealize.graph.sides import with_sides


class Dataset(NamedTuple):
    """`networkx` names the function that ships a graph; `sha256` guards a downloaded one."""

    title: str
    credit: str
    networkx: str = ""
    sha256: str = ""
    generated: Callable[[], Graph] | None = None


_PLANETOID = "Citations between papers (Yang, Cohen and Salakhutdinov, 2016)"
DATASETS = {
    "karate": Dataset("Karate club", "Friendships in a club (Zachary, 1977)", "karate_club_graph"),
    "florentine": Dataset(
        "Florentine families",
        "Marriages between families (Breiger and Pattison, 1986)",
        "florentine_families_graph",
    ),
    "davis": Dataset(
        "Southern women",
        "Women and the events that they attended (Davis, Gardner and Gardner, 1941)",
        "davis_southern_women_graph",
    ),
    "davis-two-sided": Dataset(
        "Southern women, two-sided",
        "The same, with women and events kept apart",
        generated=lambda: with_sides(load_dataset("davis")),
    ),
    "les-miserables": Dataset(
        "Les Misérables", "Characters who appear together (Knuth, 1993)", "les_miserables_graph"
    ),
    "eight-node": Dataset("Eight-node example", "The worked example of the method (Porcedda)"),
    "made-up-contacts": Dataset(
        "Made-up contacts",
        "A made-up firm with teams, jobs and minutes of contact",
        generated=partial(made_up_firm, weighted=True),
    ),
    "made-up-mail": Dataset(
        "Made-up e-mail",
        "The same made-up firm, with directions and numbers of messages",
        generated=partial(made_up_firm, directed=True, weighted=True),
    ),
    "made-up-week": Dataset(
        "Made-up week",
        "The same made-up firm, with the times of a working week",
        generated=made_up_week,
    ),
    "made-up-ties": Dataset(
        "Made-up ties", "The same made-up firm, without weights", generated=made_up_firm
    ),
    "made-up-village": Dataset(
        "Made-up village",
        "Made-up households, with ages and minutes of contact",
        generated=made_up_village,
    ),
    "cora": Dataset(
        "Cora", _PLANETOID, "", "58f13302f39dde8852dad6fe6d15b89b077b6d7f837626bce671ef80344b383d"
    ),
    "citeseer": Dataset(
        "CiteSeer",
        _PLANETOID,
        "",
        "d79a4ef9d3e7169aee8946145f6b7306e35bc79bffad26346cfb94e10e9912a7",
    ),
    "pubmed": Dataset(
        "PubMed", _PLANETOID, "", "5b89f0036ca22909471f1e6558eb42fa06e0c730a577bde5b058b40638f81dc9"
    ),
}
SOURCE_URL = (
    "https://raw.githubusercontent.com/kimiyoung/planetoid/"
    "af6abf468a772cc055bec88c52e4d6f51b7c37e3/data/"
)


def as_asked(graph: Graph, options: ReadOptions) -> Graph:
    """Return a public graph with two sides, or less some nodes, if a reading asks for that."""
    if options.two_sided and graph.sides is None:
        source = replace(source_of(graph), options=ReadOptions(two_sided=True))
        graph = with_source(with_sides(graph), source)
    return left_out(graph, options.without)


def load_dataset(name: str) -> Graph:
    """Return a public graph by name.

    Args:
        name: "karate", "florentine", "davis", "les-miserables" or "eight-node", which need no
            network. Or "cora", "citeseer" or "pubmed", which come from the folder in
            `EPREALIZE_DATA`, or are downloaded once. Or a made-up firm with teams and jobs:
            "made-up-ties", with weights "made-up-contacts", with directions too "made-up-mail".
            "made-up-week" has its times, and "davis-two-sided" has `sides`.
            "made-up-village" has households.

    Returns:
        The graph. Its `notes` credit the source.

    Raises:
        InputError: The name is unknown, the download fails, or a file has the wrong checksum.

    >>> load_dataset("karate")
    <Graph: 34 nodes, 78 edges>
    """
    name = one_of("The data set", name.lower() if isinstance(name, str) else name, DATASETS)
    dataset = DATASETS[name]
    if dataset.sha256:
        graph = _citation_graph(name)
    elif dataset.generated:
        graph = dataset.generated()
    elif dataset.networkx:
        import networkx as nx

        graph = Graph.from_networkx(getattr(nx, dataset.networkx)())
    else:
        pairs = [(3, 7), (3, 8), (4, 7), (4, 8), (5, 6), (5, 7), (5, 8), (6, 7), (6, 8), (7, 8)]
        graph = Graph(tuple(range(1, 9)), np.array(pairs, np.int64) - 1)
    return with_source(replace(graph, notes=(f"{dataset.credit}.",)), Source(public=name.lower()))


def needs_download(name: str) -> bool:
    """Tell whether loading this data set would use the network."""
    return bool(DATASETS[name].sha256) and _local_file(name) is None


def _cache_folder() -> Path:
    import pooch

    return Path(pooch.os_cache("eprealize"))


def _local_file(name: str) -> Path | None:
    given = os.environ.get("EPREALIZE_DATA")
    folders = [Path(given), _cache_folder()] if given else [_cache_folder()]
    return next((path for f in folders if (path := f / f"ind.{name}.graph").is_file()), None)


def _download(name: str) -> Path:
    import pooch

    file = f"ind.{name}.graph"
    pooch.get_logger().setLevel("WARNING")
    try:
        fetch = pooch.HTTPDownloader(timeout=20)
        digest = f"sha256:{DATASETS[name].sha256}"
        return Path(pooch.retrieve(SOURCE_URL + file, digest, file, _cache_folder(), None, fetch))
    except (OSError, ValueError) as error:
        cause = "the download failed" if isinstance(error, OSError) else "its checksum was wrong"
        raise InputError(
            f"Could not get {DATASETS[name].title}: {cause}. Save {SOURCE_URL}{file} in "
            f"{_cache_folder()}, or in a folder that the variable EPREALIZE_DATA names."
        ) from None


class _ListsOnly(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> type:
        allowed = {("collections", "defaultdict"): defaultdict, ("__builtin__", "list"): list}
        if (module, name) not in allowed:
            raise InputError(f"The data set file asks for {module}.{name}, which is not allowed.")
        return allowed[module, name]


def _citation_graph(name: str) -> Graph:
    path = _local_file(name) or _download(name)
    content = read_bytes(path)
    if hashlib.sha256(content).hexdigest() != DATASETS[name].sha256:
        raise InputError(f"{path} has the wrong checksum. Delete it, or put the original there.")
    neighbours = _ListsOnly(io.BytesIO(content)).load()
    pairs = [(u, v) for u, row in neighbours.items() for v in row]
    return Graph.from_edges(pairs, len(neighbours))
