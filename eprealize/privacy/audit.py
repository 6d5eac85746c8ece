"""All that our attacks find out from a release, scored on its original."""

from typing import NamedTuple

import numpy as np

from eprealize.graph.model import Graph, end_counts
from eprealize.privacy.attack import Attack
from eprealize.privacy.attackers import AttackInput, outsider_attacks
from eprealize.privacy.linking import ROUGHLY, linked_share
from eprealize.privacy.overlap import shared
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.privacy.scoring import Score, degrees_release, heavy_scores, is_estimate, scores
from eprealize.privacy.strengths import Heavy
from eprealize.privacy.values import ValueGuess, proved_edges, value_guesses
from eprealize.release.model import Release, exactness_of

MOST_KNOWN = 0.9
_CURVE_POINTS = 120


class Audit(NamedTuple):
    """Small enough to keep. Limits bind all of `scores`."""

    scores: list[Score]
    informed: Score  # the insider who has `MOST_KNOWN` of the edges
    values: list[ValueGuess]
    linked: dict[float, float]  # by how far the known degrees may be off
    proved: int  # edges beyond the certain ones that someone who knows the kept values can prove
    curves: tuple[Attack, Attack]  # the outsider's, and that of its control
    is_estimate: bool
    heavy: tuple[Heavy, Heavy] | None  # control and found, if edges have weights
    is_noisy: bool = False
    dominant: int = 0  # crowds in which one node has over half of the edges


def audit(inputs: AttackInput) -> Audit:
    """Run every attack."""
    original, release = inputs.original, inputs.release
    control = AttackInput(original, degrees_release(original))
    own, plain = (
        _thinned(outsider_attacks(each)[0], original.n_edges) for each in (inputs, control)
    )
    return Audit(
        list(scores(inputs)),
        next(scores(inputs._replace(known=MOST_KNOWN), ["insider"])),
        value_guesses(original, release, inputs.votes),
        {error: linked_share(original, inputs.drawn or release, error) for error in (0.0, ROUGHLY)},
        further_proofs(inputs),
        (own, plain),
        is_estimate(inputs),
        heavy_scores(inputs),
        not exactness_of(release).proves_edges,
        _dominated(original, release),
    )


def further_proofs(inputs: AttackInput) -> int:
    """Return how many edges only a full cell of a mixing table proves."""
    proved = inputs.original.edges[proved_edges(inputs.original, inputs.release)]
    return int((~shared(proved, assess_risk(inputs.release).certain_edges)).sum())


def exposed_count(guesses: list[ValueGuess]) -> int:
    """Return how many nodes are exposed in any attribute."""
    return len({node for guess in guesses for node in guess.exposed.tolist()})


def _dominated(original: Graph, release: Release) -> int:
    if (crowds := release.crowds) is None:
        return 0
    ends = end_counts(original)
    return int(((2 * ends > np.bincount(crowds, ends)[crowds]) & (ends > 1)).sum())


def _thinned(attack: Attack, n_edges: int) -> Attack:
    most = max(min(10 * n_edges, attack.guesses[-1]), 1)
    guesses = np.union1d(np.geomspace(1, most, _CURVE_POINTS).round(), [0, n_edges])
    return Attack(guesses, np.interp(guesses, attack.guesses, attack.hits))
