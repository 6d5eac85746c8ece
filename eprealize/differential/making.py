"""A private release: the checks, the four steps, and what is made of their outputs."""

import math
import warnings

import numpy as np

from eprealize.compiled import Array
from eprealize.differential.estimates import (
    estimated_degrees,
    estimated_mixing,
    fitting_edges,
    in_bands,
)
from eprealize.differential.noise import Account
from eprealize.differential.steps import noisy_degrees, noisy_groups, noisy_mixing, noisy_triangles
from eprealize.errors import InputError, WeakBudgetWarning
from eprealize.graph.model import Graph, check_graph, has_log
from eprealize.partition.initial import Groups, numbered_groups
from eprealize.partition.model import profile_of, sides_by_block
from eprealize.release.counts.profile import ProfileCounts
from eprealize.release.exactness import Noisy
from eprealize.release.kept.sides import Sides
from eprealize.release.model import Release
from eprealize.release.spending import WEAK, checked_budget

SHARES = {"degrees": 0.2, "groups": 0.68, "mixing": 0.05, "triangles": 0.07}
_GROUPS, _BANDS, _MOST_PULL = 8, 3, 6
_MOST_PUBLIC_GROUPS = 250


def private_release(graph: Graph, budget: float, *, groups: Groups | None = None) -> Release:
    """Return a profile release of `graph` with edge differential privacy.

    Adding or removing one edge changes the chance of any release by a factor of at most
    e ** `budget`. The nodes are released exactly, so their list must be public. Each call spends
    the budget again, and an ordinary release of the same graph voids the guarantee.

    Args:
        graph: The original, without directions or weights. Its attributes are left out.
        budget: Smaller is safer. 1 is a usual choice.
        groups: Each node's group, by label or in the order of the labels. They are released
            exactly, and must not come from the edges. By default, noisy groups are found.

    Returns:
        The release, with `budget` set. Its noise comes from OpenDP, and cannot be seeded.

    Raises:
        InputError: The graph has directions or weights, the budget is not a positive, finite
            number, or `groups` misses a node.

    Warns:
        UserWarning: The budget is above 10, which promises next to nothing.

    >>> private_release(load_dataset("karate"), 1).budget
    1.0
    """
    check_graph(graph)
    check_plain(graph)
    budget, n, random = checked_budget(budget), graph.n_nodes, np.random.default_rng()
    group = None if groups is None else _public_groups(graph, groups)
    if budget > WEAK:
        warnings.warn(f"A budget above {WEAK} promises next to nothing.", WeakBudgetWarning, 2)
    shares = {step: s for step, s in SHARES.items() if group is None or step != "groups"}
    account = Account({step: budget * s / sum(shares.values()) for step, s in shares.items()})

    noisy = noisy_degrees(graph, account)
    order = np.lexsort((random.random(n), -noisy))
    degree = estimated_degrees(noisy, account.scale_of("degrees"), order)
    if group is not None:
        blocks, pull = group, 1.0
    else:
        # With so many roles, a cell of the mixing table is on average larger than its noise.
        room = math.sqrt(degree.sum() * account.shares["mixing"])
        k = int(max(min(room, n / 10, _GROUPS), 2))
        group = noisy_groups(graph, account, order, degree, k)
        blocks = in_bands(group, degree, order, int(max(min(room / k, _BANDS), 1)))
        # Misplaced nodes blur the groups, so samples get more edges inside them than were counted.
        pull = min(1 + 2.5 * account.scale_of("groups"), _MOST_PULL)
    if graph.sides is not None:  # they are as public as the nodes
        blocks = np.unique(2 * blocks + graph.sides, return_inverse=True)[1]
    mixing = noisy_mixing(graph, account, blocks)
    triangles = noisy_triangles(graph, account)

    # The edges are not read again.
    table = estimated_mixing(mixing, account.scale_of("mixing"), np.bincount(blocks, degree))
    of_block = group[np.unique(blocks, return_index=True)[1]]
    table[of_block[:, None] == of_block] *= pull
    if (sides := sides_by_block(graph, blocks)) is not None:
        table[sides[:, None] == sides] = 0
    edges = fitting_edges(degree, blocks, table, random)
    if sides is not None:
        edges, triangles = edges[np.not_equal(*sides[blocks][edges].T)], 0
    counts = ProfileCounts(blocks, profile_of(Graph(graph.labels, edges), blocks))
    most = int((degree * (degree - 1)).sum() // 6)
    is_clear = min(triangles, most) >= max(3 * account.scale_of("triangles"), 1)
    return Release(
        graph.labels,
        math.ceil(counts.checked_residual()),
        counts,
        () if groups is None else ("initial",),
        {"triangles": int(min(triangles, most, n**3 // 6))} if is_clear else {},
        () if sides is None else (Sides(sides),),
        Noisy(budget, tuple(account.spent)),
    )


def check_plain(graph: Graph) -> None:
    """Refuse times, directions and weights."""
    extras = {"times": has_log(graph), "directions": graph.directed}
    for what, has in (extras | {"weights": graph.weights is not None}).items():
        if has:
            raise InputError(
                f"A private release cannot hold {what}: its noise hides only whether two nodes "
                f"are linked. Read the graph without {what}."
            )


def _public_groups(graph: Graph, groups: Groups) -> Array:
    group = numbered_groups(graph.labels, groups, "groups")
    if group.max() >= _MOST_PUBLIC_GROUPS:
        raise InputError(f"groups may have at most {_MOST_PUBLIC_GROUPS} different values.")
    return group
