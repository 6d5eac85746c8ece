"""What recipients work out from a network, on the original and on a sample."""

from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.memo import once
from eprealize.release.kept.grouping import Grouping, dealt_groups, mixing_table
from eprealize.release.kept.placing import nearest_groups
from eprealize.release.model import Release, groupings_of
from eprealize.utility.epidemics import weighted_like
from eprealize.utility.interventions import prevented, vaccinations

_CLOSED = 8  # groups of each attribute, the largest


class Conclusions(NamedTuple):
    """Shares of cases that are prevented, and by attribute the weight between each two values."""

    vaccination: dict[str, float]  # by what the nodes are chosen
    closing: dict[str, float]  # by attribute and value
    matrices: dict[str, Array]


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
    return (
        Conclusions(_vaccinated(original), _closed(original, closed), _matrices(original, own)),
        Conclusions(
            {by: found.pop(by) for by in vaccinated},
            found,
            _matrices(weighted_like(original, synthetic), dealt),
        ),
    )


@once
def _vaccinated(original: Graph) -> dict[str, float]:
    return prevented(original, original, vaccinations(original, original))


@once
def _closed(original: Graph, closings: tuple[tuple[str, bytes], ...]) -> dict[str, float]:
    removals = {name: np.frombuffer(gone, bool) for name, gone in closings}
    return prevented(original, original, removals) if removals else {}


def _closings(groupings: list[tuple[Grouping, Array]]) -> dict[str, Array]:
    return {
        f"{kept.attribute}: {kept.values[group]}": groups == group
        for kept, groups in groupings
        for group in np.sort(np.argsort(-kept.sizes, kind="stable")[:_CLOSED])
    }


def _matrices(graph: Graph, groupings: list[tuple[Grouping, Array]]) -> dict[str, Array]:
    return {
        str(kept.attribute): mixing_table(graph.edges, groups, len(kept.sizes), graph.weights)
        for kept, groups in groupings
    }
