"""How some groups of nodes look, and not who is in them."""

from collections.abc import Hashable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.release.blur.noise import MOST_DEVIATIONS, Noise

MAX_GROUPS = 250
LEAST_ROLE = 10
MOST_ALIKE = 0.8
"""A role's members are counted by group only if they are so many, and no more alike than this."""


class Grouping(NamedTuple):
    """The communities, which have no `attribute`, or the `values` of an attribute.

    `mixing[g, h]` is the number of edges between two groups, in both orders. `members[i, g]` counts
    the nodes of group g in role `roles[i]`, and its last row those in all other roles together.
    With `sides`, which are by role, there are two such rows: one for each side.
    """

    attribute: str | None
    values: tuple[Hashable, ...]
    mixing: Array
    roles: Array
    members: Array
    sides: Array | None = None

    @property
    def sizes(self) -> Array:
        """The number of nodes in each group."""
        return self.members.sum(axis=0)

    @property
    def volumes(self) -> Array:
        """The sum of the degrees in each group."""
        return self.mixing.sum(axis=1) + self.mixing.diagonal()

    @property
    def modularity(self) -> float:
        """The share of the edges inside groups, beyond that of random mixing."""
        ends = max(int(self.volumes.sum()), 1)
        return (2 * int(self.mixing.trace()) * ends - int(self.volumes @ self.volumes)) / ends**2

    def without_roles(self) -> "Grouping":
        """Return it with nothing said of who is in which role."""
        return self._replace(roles=self.roles[:0], members=self.sizes[None], sides=None)

    def softened(self, by: float) -> "Grouping":
        """Return it with the same volumes, and a modularity that is lower by about so much."""
        volumes, share = self.volumes, min(by / max(self.modularity, 1e-9), 0.25)
        between = np.triu(np.outer(volumes, volumes) / volumes.sum() - self.mixing, 1)
        # Rounding the running sum loses no edge among many small cells.
        more = np.diff(np.round(share * between.cumsum()), prepend=0).reshape(between.shape)
        more = (more + more.T).astype(np.int64)
        return self._replace(mixing=(self.mixing + more - np.diag(more.sum(axis=1) // 2)).clip(0))

    def rows_of(self, blocks: Array) -> Array:
        """Return each node's row of `members`."""
        row = np.full(blocks.max() + 1, len(self.roles))
        if self.sides is not None:
            row += self.sides
        row[self.roles] = np.arange(len(self.roles))
        return row[blocks]


def summarized(
    edges: Array,
    blocks: Array,
    groups: Array,
    attribute: str | None = None,
    values: tuple[Hashable, ...] = (),
    least: int = 1,
    sides: Array | None = None,
) -> Grouping:
    """Return what may be published about a group for each node. No count is under `least` but 0."""
    count = int(groups.max()) + 1
    mixing = mixing_table(edges, groups, count)
    if sides is not None:  # so that no event is dealt a job
        by_side = members_table(sides[blocks], groups, 2)
        if not ((by_side > 0) & (by_side < least)).any():
            return Grouping(attribute, values, mixing, blocks[:0], by_side, sides)
    roles, rows = _large_roles(blocks, groups)
    return Grouping(attribute, values, mixing, *_listed(roles, rows, np.bincount(groups), least))


def members_table(rows: Array, groups: Array, height: int) -> Array:
    """Return how many nodes of each of some rows are in each group."""
    width = int(groups.max()) + 1
    return np.bincount(rows * width + groups, None, height * width).reshape(height, width)


def blurred_members(
    blocks: Array, groups: Array, least: int, sides: Array | None, noise: Noise, people: float
) -> tuple[Array, Array, Array | None]:
    """Return the `roles`, `members` and `sides` of a grouping, with `least` nodes in each group.

    Each size is off by about so many `people`. Noisy counts decide what is listed.
    """
    if sides is not None:
        by_side = members_table(sides[blocks], groups, 2)
        is_main = by_side.argmax(axis=0) == np.arange(2)[:, None]
        if (least * is_main.sum(axis=1) <= by_side.sum(axis=1)).all():
            rows = (
                _on_one_side(*each, least, noise, people)
                for each in zip(by_side, is_main, strict=True)
            )
            return blocks[:0], np.array(list(rows)), sides
    sizes = np.bincount(groups)
    sizes = noise.sizes(sizes, min(least, len(groups) // len(sizes)), people)
    roles, true = _large_roles(blocks, groups)
    of_role = np.arange(len(roles)).repeat(len(sizes))
    noisy = noise.apportioned(
        (true + people * noise.z(true.shape)).ravel(), true.sum(axis=1), of_role
    )
    return *_listed(roles, noisy.reshape(true.shape), sizes, least), None


def _on_one_side(true: Array, is_main: Array, least: int, noise: Noise, people: float) -> Array:
    """A few of a group that is mainly on the other side are left out: no event may get a job."""
    is_told = is_main | (true + noise.z(len(true)) > MOST_DEVIATIONS)
    is_told |= not is_told.any()
    members = np.zeros_like(true)
    told = noise.apportioned(true[is_told], true.sum())
    members[is_told] = noise.sizes(told, least * is_main[is_told], people)
    return members


def _large_roles(blocks: Array, groups: Array) -> tuple[Array, Array]:
    """Return the roles that might be listed, and their members by group."""
    roles = np.flatnonzero(np.bincount(blocks) >= LEAST_ROLE)
    row = np.full(blocks.max() + 1, len(roles))
    row[roles] = np.arange(len(roles))
    return roles, members_table(row[blocks], groups, len(roles) + 1)[:-1]


def _listed(roles: Array, rows: Array, sizes: Array, least: int) -> tuple[Array, Array]:
    """Return the roles whose rows hide their members, and those rows with one for the rest."""
    hides = partial(_hides, least=least)
    listed = sorted(np.flatnonzero(list(map(hides, rows))), key=lambda i: -rows[i].sum())
    rest = sizes - rows[listed].sum(axis=0)
    # The rest follows by subtraction, so it must hide its members as well as a listed role does.
    while listed and not hides(rest):
        rest += rows[listed.pop()]
    listed.sort()
    return roles[listed], np.vstack([rows[listed], rest])


def dealt_groups(grouping: Grouping, synthetic: Graph) -> Array:
    """Return, for each node of a sample, the position of its dealt value in `grouping.values`."""
    position = {value: index for index, value in enumerate(grouping.values)}
    return np.array([position[value] for value in synthetic.attributes[str(grouping.attribute)]])


def mixing_table(edges: Array, groups: Array, count: int, weights: Array | None = None) -> Array:
    """Return the number of edges between each two of `count` groups, or else their weight."""
    ends = groups[edges].astype(np.int64)
    table = np.bincount(ends[:, 0] * count + ends[:, 1], weights, count**2).reshape(count, count)
    return table + table.T - np.diag(table.diagonal())


def matrix_error(matrix: Array, wanted: Array) -> float:
    """Return the relative L1 error of a table of weights between groups."""
    return float(np.triu(np.abs(matrix - wanted)).sum() / (np.triu(wanted).sum() or 1))


def misplaced_share(mixing: Array, wanted: Array) -> float:
    """Return the share of the edges that lie in a wrong cell of a mixing table."""
    return float(np.triu(np.abs(mixing - wanted)).sum() / max(2 * np.triu(wanted).sum(), 1))


def pooled(groups: Array, least: int, barred: Sequence[int] = ()) -> Array:
    """Return, for each group, its own number or that of the group which takes it in.

    Those under `least` nodes, `barred` or beyond `MAX_GROUPS` form one new group, numbered last. If
    that is too small itself, the smallest of the others takes them.
    """
    sizes = np.bincount(groups)
    falling = np.argsort(-sizes, kind="stable")[: MAX_GROUPS - 1]
    staying = falling[(sizes[falling] >= least) & ~np.isin(falling, barred)]
    is_enough = len(groups) - sizes[staying].sum() >= least or not len(staying)
    home = np.full(len(sizes), len(sizes) if is_enough else staying[-1])
    home[staying] = staying
    return home


def _hides(members: Array, least: int) -> bool:
    if ((members != 0) & (members < least)).any():
        return False
    return bool(members.sum() >= LEAST_ROLE and members.max() <= MOST_ALIKE * members.sum())
