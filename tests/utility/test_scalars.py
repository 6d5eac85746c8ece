import csv
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import eprealize
from eprealize.graph.model import Graph
from eprealize.utility.scalars import SCALARS, relative_error, scalars

PUBLISHED = Path(eprealize.__file__).parent / "experiments" / "paper" / "published" / "scalars.csv"


@pytest.mark.parametrize(
    "network",
    [nx.karate_club_graph(), nx.gnm_random_graph(80, 90, 1), nx.path_graph(20), nx.star_graph(7)],
)
def test_scalars_agree_with_networkx(network):
    degree = np.array([d for _, d in network.degree if d])
    expected = {
        "components": nx.number_connected_components(network),
        "largest_component": max(map(len, nx.connected_components(network))),
        "clustering": nx.average_clustering(network),
        "triangles": sum(nx.triangles(network).values()) / 3,
        "wedges": sum(math.comb(d, 2) for d in degree),
        "assortativity": nx.degree_assortativity_coefficient(network),
        "power_law": 1 + len(degree) / np.log(degree / (degree.min() - 0.5)).sum(),
    }
    assert scalars(Graph.from_networkx(network)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("network", "undefined"),
    [
        (nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3)), {"assortativity"}),
        (nx.complete_graph(12), {"assortativity"}),
        (nx.cycle_graph(5), {"assortativity"}),
        (nx.path_graph(2), {"assortativity"}),
        (nx.empty_graph(4), {"assortativity", "power_law"}),
    ],
)
def test_undefined_scalars_are_nan(network, undefined):
    values = scalars(Graph.from_networkx(network))
    assert {name for name in SCALARS if not math.isfinite(values[name])} == undefined


@pytest.mark.parametrize("name", ["karate", "cora", "citeseer", "pubmed"])
def test_originals_have_the_published_values(name, citation):
    graph = eprealize.load_dataset(name) if name == "karate" else citation(name)
    rows = csv.DictReader(PUBLISHED.read_text(encoding="utf-8").splitlines())
    (row,) = (row for row in rows if (row["dataset"], row["method"]) == (name, "original"))
    rounded = {scalar: round(value, 3) for scalar, value in scalars(graph).items()}
    assert rounded == {scalar: float(row[scalar]) for scalar in SCALARS}


@pytest.mark.parametrize(
    ("original", "synthetic", "error"),
    [(4, 5, 0.25), (-4, -3, 0.25), (1, 9, 1), (0, 0, 0), (0, 1e-6, 1), (2, math.nan, 1)],
)
def test_relative_error(original, synthetic, error):
    assert relative_error(original, synthetic) == error
