"""All that our attacks find out from a release, scored on its original."""

import math
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, end_counts, sorted_edges
from eprealize.privacy.attack import Attack
from eprealize.privacy.attack_input import AttackInput, control_input
from eprealize.privacy.attackers import outsider_result
from eprealize.privacy.leaving import Leaving, leaving_attack
from eprealize.privacy.linking import ROUGHLY, linked_share
from eprealize.privacy.listing import best_odds
from eprealize.privacy.overlap import shared
from eprealize.privacy.pairs import is_sampled
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.privacy.scoring import Score, best_guess, heavy_scores, is_estimate, scores
from eprealize.privacy.solving import Solved, solving_attacks
from eprealize.privacy.strengths import Heavy
from eprealize.privacy.values import ValueGuess, proved_edges, value_guesses
from eprealize.release.model import Release, exactness_of

MOST_KNOWN = 0.9


class Findings(NamedTuple):
    """What the limits bind. `untried` are attributes of earlier releases that the graph lacks."""

    scores: list[Score]
    best_guess: float
    values: list[ValueGuess]
    proved: int  # edges beyond the certain ones that someone who knows the kept values can prove
    proved_jointly: int  # and beyond those, with the earlier releases
    untried: list[str]

    @property
    def gain(self) -> float:
        """The most that any attacker gains, or NaN if one of them could not be tried."""
        return math.nan if self.untried else float(np.max([score.gain for score in self.scores]))

    @property
    def n_exposed(self) -> int:
        """The number of nodes that are exposed in any attribute."""
        return len({node for guess in self.values for node in guess.exposed.tolist()})


class Audit(NamedTuple):
    """All that the attackers found on one release: the `findings`, and what is only shown.

    It holds figures and no tables of pairs, so it is small enough to keep for many settings.
    """

    findings: Findings
    informed: Score  # the insider who has `MOST_KNOWN` of the edges
    linked: dict[float, float]  # by how far the known degrees may be off
    curves: tuple[Attack, Attack]  # the outsider's, and that of its control
    is_estimate: bool
    heavy: tuple[Heavy, Heavy] | None  # control and found, if edges have weights
    is_noisy: bool
    dominant: int  # crowds in which one node has over half of the edges
    leaving: Leaving | None  # a private release has neither this nor the next
    solved: list[Solved]
    is_blurred: bool
    has_homes: bool

    @property
    def scores(self) -> list[Score]:
        """Those that limits bind."""
        return self.findings.scores


def findings_of(inputs: AttackInput) -> Findings:
    """Run the attacks that limits bind."""
    original, singles = inputs.original, inputs.singles
    is_certain = shared(original.edges, assess_risk(inputs.told).certain_edges)
    is_proved = is_certain | proved_edges(original, inputs.told)
    return Findings(
        list(scores(inputs)),
        best_guess(inputs),
        guessed_values(inputs),
        int((is_proved & ~is_certain).sum()),
        int((_proved_jointly(inputs, singles) & ~is_proved).sum()),
        [name for name in inputs.named if name not in original.attributes],
    )


def audit(inputs: AttackInput, findings: Findings | None = None) -> Audit:
    """Run every attack, but for those whose `findings` are known."""
    original, release = inputs.original, inputs.release
    told = [one.drawn or one.release for one in inputs.singles]
    ordinary = [] if inputs.drawn else [inputs.told, *(each.release for each in inputs.earlier)]
    return Audit(
        findings or findings_of(inputs),
        next(scores(inputs._replace(known=MOST_KNOWN), ["insider"])),
        {error: max(linked_share(original, r, error) for r in told) for error in (0.0, ROUGHLY)},
        (outsider_result(inputs).curve, outsider_result(control_input(original)).curve),
        is_estimate(inputs),
        heavy_scores(inputs),
        inputs.drawn is not None,
        0 if inputs.blurred else _dominated(original, release),
        leaving_attack(inputs.whole, inputs.told) if ordinary else None,
        solving_attacks(inputs.whole, ordinary) if ordinary else [],
        inputs.blurred is not None,
        inputs.housed is not None,
    )


def guessed_values(inputs: AttackInput) -> list[ValueGuess]:
    """Return, for each attribute that some release keeps, the guess that exposes most."""
    singles, found = inputs.singles, []
    for one in singles:
        others = [other.release for other in singles if other is not one and not other.drawn]
        found += value_guesses(inputs.original, one.release, one.votes, others)
    rising = sorted(found, key=lambda guess: (len(guess.exposed), guess.found))
    worst = {guess.attribute: guess for guess in rising}
    return [worst[name] for name in sorted(worst)]


def _proved_jointly(inputs: AttackInput, singles: list[AttackInput]) -> Array:
    """Mark the edges that an earlier release proves, or that all counts prove together."""
    original = inputs.original
    is_proved = np.zeros(original.n_edges, bool)
    for one in singles[1:]:
        is_proved |= proved_edges(original, one.release)
    for other in (each for each in inputs.earlier if exactness_of(each.release).proves_edges):
        position = positions_in(original.labels, other.release.labels)
        ends = position[assess_risk(other.release).certain_edges]
        if original.directed == other.release.directed:
            is_proved |= shared(
                original.edges, sorted_edges(ends[(ends >= 0).all(axis=1)], original.directed)
            )
    exact = tuple(each for each in inputs.earlier if each.is_exact)
    if exact and inputs.told is inputs.release and not is_sampled(best_odds(inputs.release)):
        candidates = inputs._replace(earlier=exact, knows_degrees=False).candidates()
        is_proved |= shared(
            original.edges, sorted_edges(candidates.ends[candidates.proved()], original.directed)
        )
    return is_proved


def _dominated(original: Graph, release: Release) -> int:
    if (crowds := release.crowds) is None:
        return 0
    ends = end_counts(original)
    return int(((2 * ends > np.bincount(crowds, ends)[crowds]) & (ends > 1)).sum())
