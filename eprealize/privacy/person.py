"""What releases tell about one person. No figure here is a total, or another node's."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eprealize.errors import InputError, quoted
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph
from eprealize.privacy.attack_input import AttackInput
from eprealize.privacy.audit import guessed_values
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.exposure import chances_at, exposed_counts
from eprealize.privacy.joint import Joint
from eprealize.privacy.scoring import Score, scores, worst_of_each
from eprealize.release.model import Release, exactness_of


class OwnValue(NamedTuple):
    """The chance that is given to a node's real value, from how common it is and with releases."""

    attribute: str
    control: float
    found: float


class Person(NamedTuple):
    """For a private release all comes from its noisy counts, and `expected` replaces `scores`."""

    name: str
    release: Release
    n_earlier: int
    look_alikes: int
    n_edges: int | None = None
    certain: int = 0
    scores: tuple[Score, ...] = ()
    values: tuple[OwnValue, ...] = ()
    expected: tuple[float, float] | None = None  # the shares found blindly, and with the release


class FormerPerson(NamedTuple):
    """Someone who has left the graph, and each earlier release that has them, with their place."""

    name: str
    places: tuple[tuple[Earlier, int], ...]


def former_person(graph: Graph, name: str, earlier: Sequence[Earlier]) -> FormerPerson | None:
    """Return who has this label, if the graph lacks them and some earlier release does not."""
    if positions_in(graph.labels, (name,))[0] >= 0:
        return None
    places = ((each, int(positions_in(each.release.labels, (name,))[0])) for each in earlier)
    found = tuple((each, node) for each, node in places if node >= 0)
    return FormerPerson(name, found) if found else None


def former_names(graph: Graph, earlier: Sequence[Earlier]) -> list[str]:
    """Return those who are in an earlier release, and not in the graph."""
    named = {str(label) for each in earlier for label in each.release.labels}
    return sorted(named.difference(map(str, graph.labels)))


def node_named(graph: Graph, name: str) -> int:
    """Return the position of the node with this label."""
    if (node := int(positions_in(graph.labels, (name,))[0])) < 0:
        raise InputError(f"No node is called {quoted(name)}.")
    return node


def person_of(inputs: AttackInput, joint: Joint, node: int) -> Person:
    """Run the attacks on one node's edges and values."""
    release = inputs.told
    person = Person(
        str(release.labels[node]), release, len(joint.others), int(joint.look_alikes[node])
    )
    if exactness_of(release).has_guarantee:
        return person._replace(expected=_expected(inputs.release, node))
    own = inputs._replace(node=node)
    n_edges = int(own._replace(original=own.whole).is_sought.sum())
    return person._replace(
        n_edges=n_edges,
        certain=max(int(exposed_counts(one.told)[0][node]) for one in inputs.singles),
        scores=tuple(worst_of_each(list(scores(own)))) if n_edges else (),
        values=tuple(
            OwnValue(guess.attribute, float(guess.shares[node]), float(guess.own[node]))
            for guess in guessed_values(inputs)
        ),
    )


def _expected(noisy: Release, node: int) -> tuple[float, float]:
    chances = np.sort(chances_at(noisy, node))[::-1]
    count = max(round(chances.sum()), 1)
    return count / max(noisy.n_nodes - 1, 1), float(chances[:count].mean())
