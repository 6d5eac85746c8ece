import json
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eprealize import (
    Graph,
    InputError,
    find_partition,
    load_dataset,
    load_release,
    make_release,
    realize,
    sample,
)
from eprealize.release.loading import parse_release
from eprealize.release.model import release_bytes
from tests.support import block_degrees, block_means, graphs

SAVED = Path(__file__).parent / "saved"
KINDS = ["profile", "quotient"]


def changed(saved, /, **changes):
    fields = json.loads(
        (SAVED / (f"{saved}-v2.json" if saved == "grouped" else f"{saved}-v1.json")).read_bytes()
    )
    return json.dumps(fields | changes).encode()


@pytest.mark.parametrize("kind", KINDS)
@given(graphs(), st.integers(0, 5))
def test_round_trip(kind, graph, epsilon):
    partition = find_partition(graph, epsilon)
    release = make_release(graph, partition, kind, keep=("triangles", "components"))
    loaded = parse_release(release_bytes(release), "file")
    assert (loaded.kind, loaded.epsilon, loaded.kept) == (kind, epsilon, release.kept)
    assert realize(loaded) == realize(release)
    assert release_bytes(loaded) == release_bytes(release)


@pytest.mark.parametrize("labels", [["é", '"', "a\nb", "\ud800"], [(0, 1), (1, 0)], [1, "1", 2.5]])
def test_labels_survive_on_disk(labels, tmp_path):
    graph = Graph.from_networkx(nx.path_graph(labels))
    make_release(graph, find_partition(graph)).save(tmp_path / "release.json")
    assert load_release(tmp_path / "release.json").labels == graph.labels


@pytest.mark.parametrize("kind", KINDS)
def test_saved_files_of_version_1_still_open(kind):
    graph = load_dataset("eight-node")
    release = load_release(SAVED / f"{kind}-v1.json")
    blocks = [0, 0, 0, 0, 1, 1, 1, 1]
    counts = block_degrees(graph.edges, blocks)
    assert (release.kind, release.labels, release.epsilon) == (kind, graph.labels, 2)
    assert release.blocks.tolist() == blocks
    assert release.quotient.toarray() == pytest.approx(block_means(counts, blocks))
    assert kind == "quotient" or (release.profile.toarray() == counts).all()
    assert (release.kept["triangles"], release.kept["components"]) == (6, 3)
    assert release_bytes(release) == (SAVED / f"{kind}-v1.json").read_bytes()


def test_an_old_file_goes_through_each_later_migration_in_turn(monkeypatch):
    steps = [
        lambda fields, digit=d: fields | {"epsilon": 10 * fields["epsilon"] + digit} for d in (3, 4)
    ]
    monkeypatch.setattr("eprealize.release.versions.MIGRATIONS", steps)
    opened = [
        parse_release(changed("profile", version=v, uses=[], groupings=[]), "file")
        for v in (1, 2, 3)
    ]
    assert [release.epsilon for release in opened] == [234, 24, 2]


def test_the_saved_file_of_version_2_still_opens():
    release = load_release(SAVED / "grouped-v2.json")
    assert (release.attributes, release.kept) == (("club",), {"assortativity": -0.476})
    assert sorted(Counter(next(sample(release, 1)).attributes["club"]).items()) == [
        ("Mr. Hi", 17),
        ("Officer", 17),
    ]
    assert release_bytes(release) == (SAVED / "grouped-v2.json").read_bytes()


def test_nodes_may_be_listed_in_any_order():
    release = parse_release(changed("profile", labels=list(range(8, 0, -1))), "file")
    assert release.labels == tuple(range(1, 9))
    assert release.blocks.tolist() == [1, 1, 1, 1, 0, 0, 0, 0]
    assert release.profile.sum(axis=1).tolist() == [5, 5, 3, 3, 2, 2, 0, 0]


def profile(node, block, count):
    return changed("profile", profile={"node": node, "block": block, "count": count})


def layers(first, second, edges):
    return changed("quotient", layers={"first": first, "second": second, "edges": edges})


DAMAGED = {
    "cut off": changed("profile")[:-20],
    "not readable JSON": b"\xff\xfe\xfa",
    "nested too deeply": b"[" * 200_000,
    'lacks "format"': b"[1, 2]",
    "Upgrade eprealize": changed("profile", version=3),
    "No such version": changed("profile", version=0),
    '"kind" must be': changed("profile", kind="other"),
    '"layers" is missing': changed("profile", kind="quotient"),
    '"epsilon" must be': changed("profile", epsilon=-1),
    'beyond "epsilon"': changed("profile", epsilon=0),
    "stray 0.75": changed(
        "quotient", epsilon=0, layers={"first": [0], "second": [1], "edges": [1]}
    ),
    '1 "labels" but 8': changed("profile", labels=["a"]),
    "are the same": changed("profile", labels=["a"] * 8),
    "every number": changed("profile", blocks=[0] * 7 + [2**50]),
    "whole numbers": changed("profile", blocks=[0.5] * 8),
    '"kept" may hold': changed("profile", kept={"triangles": 1}),
    '"components" must': changed("profile", kept={"components": 9, "largest_component": 1}),
    "differ in length": profile([0], [0, 1], [1]),
    "does not exist": profile([8], [0], [1]),
    "out of order": profile([1, 0], [0, 0], [1, 1]),
    "more neighbours than": profile([0], [1], [5]),
    "No graph fits": profile([0], [0], [1]),
    "higher block first": layers([1], [0], [1]),
    "more edges than pairs": layers([0], [0], [7]),
    "uses 'places'. Upgrade": changed("grouped", uses=["places"]),
    "do not say what it holds": changed("grouped", version=1),
    "each attribute once": changed(
        "grouped", groupings=json.loads(changed("grouped"))["groupings"] * 2
    ),
    'entry 1 of "groupings"': changed("grouped", groupings=[{"sizes": [1]}]),
    "limit": layers([0], [1], [2**50]),
}


@pytest.mark.parametrize("message", DAMAGED)
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(message, tmp_path):
    (tmp_path / "bad.json").write_bytes(DAMAGED[message])
    with pytest.raises(InputError, match=rf"bad\.json: .*{message}"):
        load_release(tmp_path / "bad.json")


VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 9) | st.integers() | st.floats() | st.just("a"),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.just("a"), inner),
    max_leaves=3,
)


@pytest.mark.full
@pytest.mark.parametrize("kind", [*KINDS, "grouped"])
@settings(max_examples=200)
@given(st.data())
def test_any_one_changed_value_is_refused_or_leaves_a_usable_release(kind, data):
    parent = fields = json.loads(changed(kind))
    key = data.draw(st.sampled_from(list(fields)))
    while isinstance(child := parent[key], dict | list) and child and data.draw(st.integers(0, 4)):
        keys = list(child) if isinstance(child, dict) else range(len(child))
        parent, key = child, data.draw(st.sampled_from(keys))
    parent[key] = data.draw(VALUES)
    try:
        release = parse_release(json.dumps(fields).encode(), "file")
    except InputError as error:
        assert str(error).startswith("file: ")
    else:
        counts = block_degrees(next(sample(release, 1, seed=1)).edges, release.blocks)
        assert block_means(counts, release.blocks) == pytest.approx(release.quotient.toarray())
