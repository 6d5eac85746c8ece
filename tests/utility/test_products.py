import numpy as np
import pytest

from eprealize import Graph
from eprealize.utility.products import WIDTH, adjacency_product


@pytest.mark.parametrize("width", [1, WIDTH])
def test_the_product_is_that_of_scipy(width):
    random = np.random.default_rng(1)
    graph = Graph.from_edges(random.integers(900, size=(3000, 2)), 1000)
    columns = random.normal(size=(1000, width))
    assert np.array_equal(adjacency_product(graph)(columns), graph.to_scipy() @ columns)
