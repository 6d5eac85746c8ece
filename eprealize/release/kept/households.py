"""How households look, and none of them. The rest of such a release is about the links outside."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from eprealize.compiled import Array
from eprealize.errors import InputError, number_between
from eprealize.graph.households import COMPONENTS, Homes, linked_groups
from eprealize.graph.model import Graph, edge_keys, undirected
from eprealize.release.blur.amounts import LEAST_NOISE, blurred_classes
from eprealize.release.blur.homes import HomeTotals, blurred_sizes
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.file_fields import BLUR, Fields, field_of, integers_of
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.groupings import groupings_among
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.part import Original, Part, part_among
from eprealize.release.kept.weights import Weights, classes_of
from eprealize.wording import counted

SIZE_IS_TOLD = "If a household withdraws, the number of people tells its size."
_MOST = 1e110


class HomeWeights(NamedTuple):
    """So many links at home, `counts`, have each of `means`.

    Attributes:
        cells: For each kept attribute, the weight between each two values, as `Households.pairs`.
        deviation: The standard deviation of the households' log mean weight.
    """

    counts: Array
    means: Array
    cells: tuple[Array, ...]
    deviation: float


@dataclass(frozen=True, eq=False)
class Households(Part):
    """So many households, `counts`, have each of `sizes`.

    Attributes:
        column: The name of the owner's attribute, or `COMPONENTS`.
        pairs: For each kept attribute, the pairs of housemates with each two values. Its cells are
            those of a table's upper triangle, row by row.
        ties: The pairs of housemates that are linked.
        mutual: Those among them that are linked both ways.
        neighbours: The pairs of households with a link between them.
    """

    name = "households"
    is_attacked = True
    caveats = (
        f"Whoever knows who lives with whom knows most links at home already. {SIZE_IS_TOLD}",
    )

    column: str
    sizes: Array
    counts: Array
    pairs: tuple[Array, ...]
    ties: int
    mutual: int
    neighbours: int
    weights: HomeWeights | None

    @property
    def attribute(self) -> str:
        """The attribute of samples that has the made-up ids."""
        return attribute_for(self.column)

    @property
    def n_edges(self) -> int:
        """The number of edges at home."""
        return self.ties + self.mutual

    @classmethod
    def measure(cls, original: Original, before: Sequence[Part]) -> None:
        return None  # households are always blurred

    @classmethod
    def blurred(cls, original: Original, before: Sequence[Part], noise: Noise) -> Self | None:
        if not (homes := original.homes):
            return None
        least = max(original.counts.least, LEAST)
        named = [each.groups for each in original.memberships if each.attribute is not None]
        made = blurred_sizes(np.bincount(homes.home), least, noise)
        n_pairs = int((made * (made - 1) // 2).sum())
        ties, mutual, neighbours = (
            max(round(float(n)), 0) for n in link_counts(homes).blurred(noise)
        )
        ties = min(ties, n_pairs) if homes.inside.n_edges else 0
        mutual = min(mutual, ties) if homes.inside.directed else 0
        weights = None
        if "weights" in original.keep and ties:
            weights = _blurred_weights(homes, named, ties + mutual, least, noise)
        return cls(
            original.household_column,
            *np.unique(made, return_counts=True),
            tuple(_blurred_pairs(homes, groups, n_pairs, least, noise) for groups in named),
            ties,
            mutual,
            neighbours if homes.outside.n_edges else 0,
            weights,
        )

    def save(self) -> Fields:
        return {**vars(self), "weights": self.weights and self.weights._asdict()}

    @classmethod
    def load(cls, fields: Fields, counts: Counts, before: Sequence[Part]) -> "Households":
        try:
            if BLUR not in fields:
                raise InputError('They need "blur".')
            named = [kept for kept in groupings_among(before) if kept.attribute is not None]
            is_weighted = part_among(before, Weights) is not None
            return _checked(field_of(fields, cls.name, dict), counts, named, is_weighted)
        except InputError as error:
            raise InputError(f'In "households": {error}') from None

    def fewest(self, counts: Counts) -> int:
        return counts.smallest

    def sentences(self, counts: Counts) -> list[str]:
        return [
            f"It describes about {counted(int(self.counts.sum()), 'household')}, and names none: "
            "their sizes, who lives with whom by each kept attribute, and the links at home. Its "
            "other numbers are about the links between households."
        ]


def attribute_for(column: str) -> str:
    """Return the attribute of samples that stands for the owner's column of households."""
    return "household" if column == COMPONENTS else column


def pair_cells(groups: Array, pairs: Array) -> tuple[Array, int]:
    """Return each pair's cell in the upper triangle of a table of groups, and how many it has."""
    width = int(groups.max()) + 1
    return cell_numbers(width)[*groups[pairs].T], width * (width + 1) // 2


def cell_numbers(width: int) -> Array:
    """Return the position of each cell of a symmetric table in its upper triangle."""
    numbers = np.zeros((width, width), np.int64)
    numbers[np.triu_indices(width)] = np.arange(width * (width + 1) // 2)
    return np.maximum(numbers, numbers.T)


def housemate_counts(homes: Homes, groups: Array) -> HomeTotals:
    """Return the real pairs of housemates with each two values."""
    (cells, width), home = pair_cells(groups, homes.pairs), homes.home[homes.pairs[:, 0]]
    sizes = np.bincount(home, None, homes.home.max() + 1)
    return HomeTotals.of(home, cells, np.ones(len(cells)), width, sizes).at_least(1).times(2.5)


def home_weights(homes: Homes, groups: Array) -> HomeTotals:
    """Return the real weight at home between each two values."""
    edges, weights = homes.inside.edges, np.asarray(homes.inside.weights)
    (cells, width), home = pair_cells(groups, edges), homes.home[edges[:, 0]]
    found = HomeTotals.of(
        home, cells, weights, width, np.bincount(home, None, homes.home.max() + 1)
    )
    return found.at_least(LEAST_NOISE * found.totals).times(1.5)


def link_counts(homes: Homes) -> HomeTotals:
    """Return the real ties at home, the mutual ones, and the pairs of linked households."""
    home, flat = homes.home, undirected(homes.inside)
    linked = linked_groups(home, homes.outside.edges).ravel()
    owners = [home[flat.edges[:, 0]], home[_mutual_pairs(homes.inside)[:, 0]], linked]
    place = np.repeat(np.arange(3), list(map(len, owners)))
    amounts = np.array([1, 1, 0.5])[place]
    return HomeTotals.of(np.concatenate(owners), place, amounts, 3, np.bincount(home)).at_least(1)


def _mutual_pairs(graph: Graph) -> Array:
    _, first, count = np.unique(edge_keys(graph.edges), return_index=True, return_counts=True)
    return graph.edges[first[count > 1]]


def _blurred_pairs(homes: Homes, groups: Array, n_pairs: int, least: int, noise: Noise) -> Array:
    """A cell stays empty where chance would fill it, so that "no two index cases" survives."""
    real, shares = housemate_counts(homes, groups), np.bincount(groups) / len(groups)
    by_chance = np.outer(shares, shares) * (2 - np.eye(len(shares))) * len(homes.pairs)
    is_rule = (real.totals == 0) & (by_chance[np.triu_indices(len(shares))] >= least)
    return noise.apportioned(real.blurred(noise), n_pairs, high=np.where(is_rule, 0, np.inf))


def _blurred_weights(
    homes: Homes, named: Sequence[Array], n_edges: int, least: int, noise: Noise
) -> HomeWeights:
    edges, weights = homes.inside.edges, np.asarray(homes.inside.weights)
    ranks = np.argsort(weights, kind="stable")[np.linspace(0, len(edges) - 1, n_edges).astype(int)]
    # A class must span several households, and not just several people.
    home = homes.home[edges[ranks]]
    counts, means = blurred_classes(*classes_of(home, weights[ranks], least, 3), n_edges, noise)
    (total,) = home_weights(homes, 0 * homes.home).blurred(noise).clip(weights.sum() / 4)
    cells = (home_weights(homes, groups).blurred(noise).clip(0) for groups in named)
    owner = homes.home[edges[:, 0]]
    n_links = np.bincount(owner)
    logs = np.log(np.bincount(owner, weights)[n_links > 0] / n_links[n_links > 0])
    deviation = noise.scaled(max(logs.std(), LEAST_NOISE), max(1.5 / len(logs), LEAST_NOISE))
    return HomeWeights(
        counts,
        _rounded(means * total / (counts @ means)),
        tuple(_rounded(each * total / (each.sum() or 1)) for each in cells),
        float(_rounded(deviation)),
    )


def _rounded(values: Array) -> Array:
    return np.vectorize(lambda value: float(f"{value:.3g}"))(values)


def _checked(own: Fields, counts: Counts, named: list[Grouping], is_weighted: bool) -> Households:
    sizes, numbers = integers_of(own, "sizes"), integers_of(own, "counts")
    people = sum(
        size * count for size, count in zip(sizes.tolist(), numbers.tolist(), strict=False)
    )
    if len(sizes) != len(numbers) or not sizes.all() or people != len(counts.blocks):
        raise InputError('"sizes" and "counts" must hold each node once.')
    if not isinstance(column := own.get("column"), str) or not column:
        raise InputError('"column" must be text.')
    n_pairs = int(numbers @ (sizes * (sizes - 1) // 2))
    ties = int(number_between('"ties"', field_of(own, "ties", int), 0, n_pairs))
    mutual = int(
        number_between('"mutual"', field_of(own, "mutual", int), 0, ties * counts.directed)
    )
    neighbours = int(number_between('"neighbours"', field_of(own, "neighbours", int), 0))
    pairs = tuple(each.astype(np.int64) for each in _tables(own, "pairs", named))
    weights = None
    if is_weighted and ties:
        weights = _checked_weights(field_of(own, "weights", dict), named, ties + mutual)
    return Households(column, sizes, numbers, pairs, ties, mutual, neighbours, weights)


def _checked_weights(own: Fields, named: list[Grouping], n_edges: int) -> HomeWeights:
    counts = integers_of(own, "counts")
    means = [number_between('"means"', m, 1 / _MOST, _MOST) for m in field_of(own, "means", list)]
    if len(counts) != len(means) or sum(counts.tolist()) != n_edges:
        raise InputError('The "counts" of "weights" must hold each link at home once.')
    deviation = number_between('"deviation"', own.get("deviation"), 0, 100)
    return HomeWeights(
        counts, np.array(means, float), tuple(_tables(own, "cells", named)), deviation
    )


def _tables(own: Fields, name: str, named: list[Grouping]) -> Iterator[Array]:
    tables = field_of(own, name, list)
    lengths = [len(each) if isinstance(each, list) else -1 for each in tables]
    if lengths != [len(kept.sizes) * (len(kept.sizes) + 1) // 2 for kept in named]:
        raise InputError(f'"{name}" must have a number for each two values of each attribute.')
    for table in tables:
        yield np.array([number_between(f'"{name}"', each, 0, _MOST) for each in table], float)
