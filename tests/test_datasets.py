import hashlib
import pickle
import socket
import threading
from collections import defaultdict
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import networkx as nx
import pytest

from eprealize import InputError, load_dataset
from eprealize.datasets import bundled

PATH_GRAPH = pickle.dumps(defaultdict(list, {0: [1], 1: [0, 2, 2], 2: [1], 3: []}), protocol=2)


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The file that a server on loopback offers as the data set "toy"."""
    file = tmp_path / "served" / "ind.toy.graph"
    file.parent.mkdir()
    file.write_bytes(PATH_GRAPH)
    _register(monkeypatch, PATH_GRAPH)
    handler = partial(SimpleHTTPRequestHandler, directory=file.parent)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        monkeypatch.setattr(bundled, "SOURCE_URL", f"http://127.0.0.1:{server.server_port}/")
        monkeypatch.setattr(bundled, "_cache_folder", lambda: tmp_path / "cache")
        monkeypatch.delenv("EPREALIZE_DATA", raising=False)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield file
        server.shutdown()


def _register(monkeypatch, content):
    toy = bundled.Dataset("Toy", "A path", sha256=hashlib.sha256(content).hexdigest())
    monkeypatch.setitem(bundled.DATASETS, "toy", toy)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("Karate", (34, 78)),
        ("florentine", (15, 20)),
        ("davis", (32, 89)),
        ("les-miserables", (77, 254)),
        ("eight-node", (8, 10)),
    ],
)
def test_small_data_sets(name, size):
    graph = load_dataset(name)
    assert (graph.n_nodes, graph.n_edges) == size


@pytest.mark.parametrize(
    ("name", "size"),
    [("cora", (2708, 5278)), ("citeseer", (3327, 4552)), ("pubmed", (19717, 44324))],
)
def test_citation_graphs(citation, name, size):
    assert (citation(name).n_nodes, citation(name).n_edges) == size


def test_an_unknown_name_gets_the_choices():
    with pytest.raises(InputError, match="one of karate, "):
        load_dataset("karat")


def test_a_download_is_kept(served):
    assert bundled.needs_download("toy")
    graph = load_dataset("toy")
    assert (graph.n_nodes, graph.edges.tolist()) == (4, [[0, 1], [1, 2]])
    served.unlink()
    assert not bundled.needs_download("toy")
    assert load_dataset("toy") == graph


def test_a_download_with_the_wrong_checksum_is_not_kept(served):
    served.write_bytes(PATH_GRAPH[:-1])
    with pytest.raises(InputError, match="checksum was wrong"):
        load_dataset("toy")
    assert bundled.needs_download("toy")


@pytest.mark.usefixtures("served")
def test_offline_the_message_says_what_to_put_where(tmp_path, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))  # bound but not listening, so it refuses connections
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        monkeypatch.setattr(bundled, "SOURCE_URL", url)
        with pytest.raises(InputError, match="the download failed") as caught:
            load_dataset("toy")
    assert f"Save {url}ind.toy.graph in {tmp_path / 'cache'}" in str(caught.value)
    assert "EPREALIZE_DATA" in str(caught.value)


def test_a_named_folder_is_used_and_checked(served, tmp_path, monkeypatch):
    monkeypatch.setenv("EPREALIZE_DATA", str(served.parent))
    assert load_dataset("toy").n_edges == 2
    assert not (tmp_path / "cache").exists()
    served.write_bytes(b"other")
    with pytest.raises(InputError, match="wrong checksum"):
        load_dataset("toy")


def test_a_file_may_hold_only_lists(served, monkeypatch):
    served.write_bytes(pickle.dumps(range(3)))
    _register(monkeypatch, served.read_bytes())
    with pytest.raises(InputError, match="not allowed"):
        load_dataset("toy")


def test_the_made_up_firm_is_one_network_in_three_forms_with_its_teams_as_communities():
    ties, contacts, mail = (
        bundled.load_dataset(f"made-up-{n}") for n in ("ties", "contacts", "mail")
    )
    flat = [nx.Graph(graph.edges.tolist()) for graph in (ties, contacts, mail)]
    assert all(nx.utils.graphs_equal(flat[0], other) for other in flat)
    assert (ties.weights, contacts.weights.max() > 20, mail.directed) == (None, True, True)
    teams = nx.utils.groups(dict(enumerate(ties.attributes["team"]))).values()
    assert nx.community.modularity(flat[0], teams) > 0.45
    assert "made-up" in ties.notes[0]
