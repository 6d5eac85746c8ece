"""The attackers that are scored on the real graph. Each knows who each node is."""

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

import numpy as np

from eprealize.privacy.attack import Attack, odds_attack
from eprealize.privacy.attack_input import AttackInput, Outcome
from eprealize.privacy.colleague import colleague_outcomes
from eprealize.privacy.insider import insider_outcomes
from eprealize.wording import Term

_CURVE_POINTS = 120


class Attacker(NamedTuple):
    """One attack, and all the words for whoever makes it.

    In the words, `{used}` stands for an outcome's attribute and `{known}` for the known share.

    Attributes:
        term: The name, and what they know, for tables and charts.
        also_knows: In everyday words, what they know besides everyone's number of contacts.
        knows: What kind of knowledge that is. Those with "nothing" make up the best guess.
        attack: Yields outcomes, each with the attribute that it used, or "".
    """

    term: Term
    also_knows: str
    knows: Literal["nothing", "attribute", "edges"]
    attack: Callable[[AttackInput], Iterator[tuple[str, Outcome]]]


def outsider_attacks(inputs: AttackInput) -> list[Attack]:
    """Return the attacks that need no edge and no attribute, the one that finds most first."""
    original, release, attacks = inputs.original, inputs.release, []
    if inputs.node is None:  # these rank whole classes of pairs at once
        attacks.append(odds_attack(original, release))
        attacks += [vote.attack(original, release) for vote in inputs.edge_votes]
    if inputs.others or inputs.node is not None:
        candidates = inputs.candidates()
        attacks += map(candidates.attack, candidates.starts(inputs.clues))
    elif models := inputs.models:
        candidates = inputs.candidates()
        attacks += [candidates.attack(each(candidates.ends, candidates.chance)) for each in models]
    return sorted(attacks, key=lambda attack: -inputs.outcome(attack).found)


class OutsiderResult(NamedTuple):
    """The best of the outsider's outcomes, and a few points of the attack that finds most."""

    outcome: Outcome
    curve: Attack


def outsider_result(inputs: AttackInput) -> OutsiderResult:
    """Attack once for all who ask: the limits need the outcome, and the record the curve."""
    results = {} if inputs.results is None else inputs.results
    earlier = tuple(each.release for each in inputs.earlier)
    key = inputs.seed, inputs.knows_degrees, inputs.node, earlier
    if key not in results:
        attacks = outsider_attacks(inputs)
        outcome = Outcome.best(map(inputs.outcome, attacks))
        results[key] = OutsiderResult(outcome, _thinned(attacks[0], inputs.original.n_edges))
    return results[key]


def _thinned(attack: Attack, n_edges: int) -> Attack:
    most = max(min(10 * n_edges, attack.guesses[-1]), 1)
    guesses = np.union1d(np.geomspace(1, most, _CURVE_POINTS).round(), [0, n_edges])
    return Attack(guesses, np.interp(guesses, attack.guesses, attack.hits))


def _outsider(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    yield "", outsider_result(inputs).outcome


ATTACKERS = {
    "outsider": Attacker(Term("Outsider", "knows the degrees at most"), "", "nothing", _outsider),
    "colleague": Attacker(
        Term("Colleague", "knows everyone's “{used}”"),
        "everyone's “{used}”",
        "attribute",
        colleague_outcomes,
    ),
    "insider": Attacker(
        Term("Insider", "knows {known:.0%} of the edges"),
        "{known:.0%} of all links",
        "edges",
        insider_outcomes,
    ),
}
OUTSIDERS = [name for name, attacker in ATTACKERS.items() if attacker.knows == "nothing"]
