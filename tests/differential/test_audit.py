"""An audit of the guarantee: on two graphs one edge apart, no event may be too much likelier.

OpenDP cannot be seeded. The bounds fail by chance less than once in a million runs.
"""

import math
from collections import Counter
from functools import partial
from itertools import combinations

import numpy as np
import pytest
from scipy.stats import beta

import eprealize as ep
from eprealize.differential import estimates, steps
from eprealize.differential.noise import Account
from eprealize.release.model import release_bytes

DOUBT = 1e-9
# The last edge of the complete graph closes n − 2 triangles, so every step is at its worst.
WITH, WITHOUT = (ep.Graph.from_edges(list(combinations(range(4), 2))[:size], 4) for size in (6, 5))


def spent_at_least(outcome, count, graphs=(WITH, WITHOUT)):
    """The highest lower confidence bound on the log ratio of an outcome's two chances."""
    first, second = (Counter(outcome(graph) for _ in range(count)) for graph in graphs)

    def bound(often, seldom):
        low = beta.ppf(DOUBT, often, count - often + 1) if often else 1e-300
        high = beta.isf(DOUBT, seldom + 1, count - seldom) if seldom < count else 1
        return math.log(low / high)

    return max(
        bound(a[event], b[event]) for a, b in [(first, second), (second, first)] for event in a
    )


def last_two_agree(graph, account):
    group = steps.noisy_groups(graph, account, np.array([2, 3]), np.zeros(4), 8)
    return group[2] == group[3]


EVENTS = {
    "degrees": lambda graph, account: tuple(steps.noisy_degrees(graph, account)[2:] >= 3),
    "groups": last_two_agree,
    "mixing": lambda graph, account: (
        steps.noisy_mixing(graph, account, np.zeros(4, int))[0, 0] >= 6
    ),
    "triangles": lambda graph, account: steps.noisy_triangles(graph, account) >= 4,
}


def quarter_the_noise(monkeypatch, step):
    scale = Account._scale
    monkeypatch.setattr(
        Account,
        "_scale",
        lambda self, name, size: scale(self, name, size) / (4 if name == step else 1),
    )


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("step", EVENTS)
def test_a_step_keeps_to_its_share_and_is_caught_with_a_quarter_of_its_noise(step, monkeypatch):
    def outcome(graph):
        return EVENTS[step](graph, Account({step: 1.0}))

    assert 0.1 < spent_at_least(outcome, 2500) <= 1
    quarter_the_noise(monkeypatch, step)
    assert spent_at_least(outcome, 1000) > 1


@pytest.mark.full
@pytest.mark.slow
@pytest.mark.parametrize("groups", [None, ["a", "b"]])
def test_the_saved_file_keeps_to_the_budget(groups, monkeypatch):
    def outcome(graph, budget):
        return release_bytes(ep.private_release(graph, budget, groups=groups).pseudonymized()[0])

    pair = [ep.Graph.from_edges(edges, 2) for edges in ([(0, 1)], [])]
    monkeypatch.setattr(estimates, "_MATCHINGS", 1)  # for speed; it reads no edge
    assert spent_at_least(partial(outcome, budget=2), 1000, pair) <= 2
    # Four times the budget is a quarter of the noise.
    assert spent_at_least(partial(outcome, budget=8), 3000, pair) > 2
