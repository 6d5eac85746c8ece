"""What recipients work out from a network, on the original and on a sample."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.households import Homes, dealt_homes_of
from eprealize.graph.model import Graph, degrees
from eprealize.memo import once
from eprealize.release.kept.grouping import Grouping, dealt_groups, mixing_table
from eprealize.release.kept.placing import nearest_groups
from eprealize.release.model import Release, groupings_of, homes_in
from eprealize.utility.attraction import attraction
from eprealize.utility.epidemics import mean_weight, weighted_like
from eprealize.utility.home_life import HomeLife, home_life
from eprealize.utility.interventions import prevented, vaccinations

_CLOSED = 8  # groups of each attribute, the largest


class Conclusions(NamedTuple):
    """What recipients work out. But for the first two, all goes by kept attribute.

    Attributes:
        vaccination: The share of the cases that is prevented, by how the nodes are chosen.
        closing: Likewise, by attribute and value.
        matrices: The weight between each two values.
        attraction: The coefficient of a link on having the same value. It needs two attributes.
        contacts: For each value, the mean and the standard deviation of the degrees.
        homes: If the release has households.
    """

    vaccination: dict[str, float]
    closing: dict[str, float]
    matrices: dict[str, Array]
    attraction: dict[str, float]
    contacts: dict[str, Array]
    homes: HomeLife | None = None


Grouped = list[tuple[Grouping, Array]]
"""Each kept attribute, with every node's position among its values."""


def conclusions_on(
    original: Graph, synthetic: Graph, release: Release
) -> tuple[Conclusions, Conclusions]:
    """Return those of the original, and those of a sample with its dealt values."""
    named = [kept for kept in groupings_of(release) if kept.attribute is not None]
    real = [(kept, nearest_groups(original, kept)) for kept in named]
    own = [(kept, groups) for kept, groups in real if groups is not None]
    dealt = [(kept, dealt_groups(kept, synthetic)) for kept, _ in own]
    closed = tuple((name, gone.tobytes()) for name, gone in _closings(own).items())
    vaccinated = vaccinations(synthetic, original)
    found = prevented(synthetic, original, vaccinated | _closings(dealt))
    ours = _with_groups(_vaccinated(original), _closed(original, closed), original, own)
    like = weighted_like(original, synthetic)
    theirs = _with_groups({by: found.pop(by) for by in vaccinated}, found, like, dealt)
    if homes := homes_in(original, release):
        unit = mean_weight(homes.inside)
        ours = ours._replace(homes=_at_home(homes, own, unit))
        theirs = theirs._replace(homes=_at_home(dealt_homes_of(like), dealt, unit))
    return ours, theirs


def _at_home(homes: Homes, grouped: Grouped, unit: float) -> HomeLife:
    tables = {
        str(kept.attribute): mixing_table(homes.pairs, groups, len(kept.sizes))
        for kept, groups in grouped
    }
    return home_life(homes, tables, unit)


def _with_groups(
    vaccination: dict[str, float], closing: dict[str, float], graph: Graph, grouped: Grouped
) -> Conclusions:
    named = {str(kept.attribute): groups for kept, groups in grouped}
    matrices = {
        str(kept.attribute): mixing_table(graph.edges, groups, len(kept.sizes), graph.weights)
        for kept, groups in grouped
    }
    pulls = attraction(graph, list(named.values())).tolist() if grouped[1:] else []
    contacts = {name: _contacts(degrees(graph), groups) for name, groups in named.items()}
    return Conclusions(
        vaccination, closing, matrices, dict(zip(named, pulls, strict=False)), contacts
    )


def _contacts(degree: Array, groups: Array) -> Array:
    sizes = np.bincount(groups).clip(1)
    mean = np.bincount(groups, degree) / sizes
    return np.array([mean, np.sqrt(np.bincount(groups, (degree - mean[groups]) ** 2) / sizes)])


@once
def _vaccinated(original: Graph) -> dict[str, float]:
    return prevented(original, original, vaccinations(original, original))


@once
def _closed(original: Graph, closings: tuple[tuple[str, bytes], ...]) -> dict[str, float]:
    removals = {name: np.frombuffer(gone, bool) for name, gone in closings}
    return prevented(original, original, removals) if removals else {}


def _closings(groupings: Grouped) -> dict[str, Array]:
    return {
        f"{kept.attribute}: {kept.values[group]}": groups == group
        for kept, groups in groupings
        for group in np.sort(np.argsort(-kept.sizes, kind="stable")[:_CLOSED])
    }
