"""Each attack beside its control: the same attack on a release of degrees only."""

from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from eprealize.errors import InputError, number_between, whole_number
from eprealize.graph.labels import Key, pair_up
from eprealize.graph.model import Graph, check_graph, inverse
from eprealize.memo import memoized
from eprealize.partition.model import profile_of
from eprealize.privacy.attackers import ATTACKERS, OUTSIDERS, AttackInput, Outcome
from eprealize.privacy.listing import best_odds
from eprealize.privacy.pairs import is_sampled
from eprealize.privacy.strengths import Heavy, heavy_ties
from eprealize.progress import steps
from eprealize.release.counts.profile import ProfileCounts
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


def run_attacks(
    graph: Graph,
    release: Release,
    *,
    known: float = 0.5,
    key: Key | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Return the share of the real edges that each attacker finds, with and without the release.

    All know who each node is, and name as many pairs as there are edges to find. The "outsider"
    knows nothing else, the "colleague" one attribute of every node, and the "insider" some edges.
    The attacks are our own, and the manual describes them. Above 2,500 nodes the last two may rank
    a sample of the pairs, and `attrs["is_estimate"]` of the table then says so.

    Args:
        graph: The original.
        release: What would be published about it.
        known: The share of the edges that the insider has.
        key: From pseudonym to label, if `release` carries pseudonyms.
        seed: For the insider's edges and the samples that vote. By default 0.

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
    inputs = attack_input_of(graph, release, known, key, seed)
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
    graph: Graph, release: Release, known: float, key: Key | None, seed: int | None
) -> AttackInput:
    """Check the arguments of `run_attacks`, put the release in the graph's order, and vote."""
    check_graph(graph)
    share = number_between("known", known, 0, 0.99)
    seed = whole_number("seed", 0 if seed is None else seed)
    return AttackInput.of(graph, matched_release(graph, release, key), seed)._replace(known=share)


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
    names, controls = list(attackers), _controls(inputs.original)
    for name in steps(names, len(names), "Scoring the attackers"):
        known = inputs.known if ATTACKERS[name].knows == "edges" else 0.0
        if (name, known, inputs.seed) not in controls:
            degrees = degrees_release(inputs.original)
            plain = AttackInput(inputs.original, degrees, known=inputs.known, seed=inputs.seed)
            controls[name, known, inputs.seed] = dict(ATTACKERS[name].attack(plain))
        for used, (blind, found, sure) in ATTACKERS[name].attack(inputs):
            _, control, control_sure = controls[name, known, inputs.seed][used]
            yield Score(name, used, known, blind, control, found, int(sure), int(control_sure))


def heavy_scores(inputs: AttackInput) -> tuple[Heavy, Heavy] | None:
    """Return what the outsider finds of the heaviest edges, as control and with the release."""
    original = inputs.original
    if original.weights is None or not original.n_edges:
        return None
    control = heavy_ties(original, degrees_release(original), None, inputs.seed)
    return control, heavy_ties(original, inputs.release, inputs.rates, inputs.seed)


def best_outsider(found: Iterable[Score]) -> Score:
    """Return the score of whoever finds most from the release alone: the best guess."""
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


@memoized
def degrees_release(graph: Graph) -> Release:
    """Return the release of each node's degree, or degrees out and in, and nothing else."""
    blocks = np.zeros(graph.n_nodes, np.int64)
    return Release(graph.labels, graph.n_nodes, ProfileCounts(blocks, profile_of(graph, blocks)))


@memoized
def _controls(_graph: Graph) -> dict[Hashable, dict[str, Outcome]]:
    return {}
