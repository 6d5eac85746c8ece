"""Each attack beside its control: the same attack on a release of degrees only."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd

from eprealize.errors import InputError, number_between, whole_number
from eprealize.graph.labels import Key, pair_up
from eprealize.graph.model import Graph, check_graph, inverse
from eprealize.memo import once
from eprealize.privacy.attack_input import AttackInput, Outcome, control_input
from eprealize.privacy.attackers import ATTACKERS, OUTSIDERS
from eprealize.privacy.columns import telling_columns
from eprealize.privacy.earlier import Earlier, checked_earlier, degrees_release
from eprealize.privacy.listing import best_odds
from eprealize.privacy.pairs import is_sampled
from eprealize.privacy.strengths import Heavy, heavy_ties
from eprealize.progress import steps
from eprealize.release.model import Release, check_release, has_counts, reordered

_HELP = 0.01  # what an attribute must add to the outsider's share, to count as helping


class Score(NamedTuple):
    """One of `ATTACKERS`, with the attribute or the share of the edges that it had."""

    attacker: str
    used: str
    known: float
    blind: float
    control: float
    found: float
    sure: int
    control_sure: int

    @property
    def gain(self) -> float:
        """What the release adds to what the degrees tell."""
        return self.found - self.control

    @property
    def also_knows(self) -> str:
        """What the attacker had besides the degrees, in everyday words. It may be nothing."""
        return ATTACKERS[self.attacker].also_knows.format(used=self.used, known=self.known)


def run_attacks(
    graph: Graph,
    release: Release,
    *,
    known: float = 0.5,
    key: Key | None = None,
    seed: int | None = None,
    earlier: Iterable[Release] = (),
) -> pd.DataFrame:
    """Return the share of the real edges that each attacker finds, with and without the release.

    All know who each node is, and name as many pairs as there are edges to find. The "outsider"
    knows nothing else, the "colleague" attributes of every node, and the "insider" some edges too,
    from which it learns. But for a private release, each keeps the degrees that the control has.
    The attacks are our own, and the manual describes them. Above 2,500 nodes the last two may rank
    a sample of the pairs, and `attrs["is_estimate"]` of the table then says so.

    Args:
        graph: The original.
        release: What would be published about it.
        known: The share of the edges that the insider has.
        key: From pseudonym to label, if `release` carries pseudonyms.
        seed: For the insider's edges and the samples that vote. By default 0.
        earlier: Further releases that the attackers have, under the graph's labels.

    Returns:
        A row for each attacker, with the shares `blind` (a random guess), `control` (from degrees
        alone), `found` (with the release) and `gain` (found less control). The colleague needs
        attributes; of those that help, the one with the highest gain counts. With weights, the
        outsider also has `heavy_control` and `heavy_found`, for the heaviest 5% of the edges.

    Raises:
        InputError: The release is not of this graph, or `known` is not from 0 to 0.99.

    >>> karate = load_dataset("karate")
    >>> release = make_release(karate, find_partition(karate, 2))
    >>> run_attacks(karate, release).loc["outsider"].round(2).tolist()
    [0.14, 0.53, 0.74, 0.21]
    """
    inputs = attack_input_of(graph, release, known, key, seed, earlier)
    rows = worst_of_each(list(scores(inputs)))
    names = ["blind", "control", "found", "gain"]
    table = pd.DataFrame(
        [[getattr(score, name) for name in names] for score in rows],
        pd.Index([score.attacker for score in rows], name="attacker"),
        names,
    )
    if heavy := heavy_scores(inputs):
        table.loc["outsider", ["heavy_control", "heavy_found"]] = heavy[0].found, heavy[1].found
    table.attrs["is_estimate"] = is_estimate(inputs)
    return table


def attack_input_of(
    graph: Graph,
    release: Release,
    known: float,
    key: Key | None,
    seed: int | None,
    earlier: Iterable[Earlier | Release] = (),
) -> AttackInput:
    """Check the arguments of `run_attacks`, put the release in the graph's order, and vote."""
    check_graph(graph)
    share = number_between("known", known, 0, 0.99)
    seed = whole_number("seed", 0 if seed is None else seed)
    others = checked_earlier(graph, [earlier] if isinstance(earlier, Release) else earlier)
    inputs = AttackInput.of(graph, matched_release(graph, release, key), seed)
    return inputs.after(others)._replace(known=share)


def matched_release(graph: Graph, release: Release, key: Key | None) -> Release:
    """Return a release under the graph's labels, or refuse that of another graph."""
    check_release(release)
    release = in_order_of(graph, release, key)
    if not has_counts(graph, release):
        raise InputError("The release was made from another graph: its counts do not fit this one.")
    return release


def in_order_of(graph: Graph, release: Release, key: Key | None) -> Release:
    """Return a release under the graph's labels, and in their order."""
    if key is None and release.labels == graph.labels:
        return release
    return reordered(release, inverse(pair_up(graph.labels, release.labels, key)), graph.labels)


def scores(inputs: AttackInput, attackers: Iterable[str] = ATTACKERS) -> Iterator[Score]:
    """Yield the score of each attacker, and the colleague's for each attribute."""
    original, names = inputs.original, list(attackers)
    for name in steps(names, len(names), "Scoring the attackers"):
        knows = ATTACKERS[name].knows
        known = inputs.known if knows == "edges" else 0.0
        adds_columns = telling_columns(original, inputs.named) != telling_columns(original)
        named = inputs.named if knows == "attribute" and adds_columns else ()
        controls = _control(original, name, known, inputs.seed, inputs.node, named)
        for used, outcome in _outcomes(inputs, name).items():
            _, control, control_sure = inputs.with_homes(controls[used])
            if not inputs.drawn:  # whoever has the degrees can leave the release aside
                outcome = Outcome.best([outcome, controls[used]])
            blind, found, sure = inputs.with_homes(outcome)
            yield Score(name, used, known, blind, control, found, int(sure), int(control_sure))


def best_guess(inputs: AttackInput) -> float:
    """Return the share of the real edges that the best outsider finds from the releases alone."""
    alone = inputs._replace(knows_degrees=False)
    outcomes = (outcome for name in OUTSIDERS for outcome in _outcomes(alone, name).values())
    return inputs.with_homes(Outcome.best(outcomes)).found


def heavy_scores(inputs: AttackInput) -> tuple[Heavy, Heavy] | None:
    """Return what the outsider finds of the heaviest edges, as control and with the release."""
    original = inputs.original
    if original.weights is None or not original.n_edges:
        return None
    control = heavy_ties(original, degrees_release(original), None, inputs.seed)
    found = (heavy_ties(original, one.release, one.rates, one.seed) for one in inputs.singles)
    return control, max(found, key=lambda heavy: heavy.found)


def best_outsider(found: Iterable[Score]) -> Score:
    """Return the score of whoever finds most with no edge and no attribute."""
    return max((s for s in found if s.attacker in OUTSIDERS), key=lambda score: score.found)


def worst_of_each(found: list[Score]) -> list[Score]:
    """Return one score per attacker."""
    worst, unaided = {}, best_outsider(found).found
    for score in sorted(found, key=lambda s: (s.found > unaided + _HELP, s.gain)):
        worst[score.attacker] = score
    return [worst[name] for name in ATTACKERS if name in worst]


def is_estimate(inputs: AttackInput) -> bool:
    """Tell whether colleague and insider rank a sample of the pairs, here or in the control."""
    return any(is_sampled(best_odds(r)) for r in (inputs.release, degrees_release(inputs.original)))


def _outcomes(inputs: AttackInput, attacker: str) -> dict[str, Outcome]:
    """Whoever has several releases can also go by just one of them."""
    found = dict(ATTACKERS[attacker].attack(inputs))
    for single in inputs.singles if inputs.earlier else ():
        for used, outcome in ATTACKERS[attacker].attack(single):
            found[used] = Outcome.best([found[used], outcome])
    return found


@once
def _control(
    graph: Graph, attacker: str, known: float, seed: int, node: int | None, named: tuple[str, ...]
) -> dict[str, Outcome]:
    plain = control_input(graph)._replace(known=known, seed=seed, node=node, named=named)
    return _outcomes(plain, attacker)
