"""What a release tells about attributes, and about edges to someone who knows them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from eprealize.compiled import Array
from eprealize.graph.model import Graph, degrees
from eprealize.importing import ONE_AT_A_TIME
from eprealize.layers.model import pair_counts
from eprealize.privacy.attack import NEARLY_SURE
from eprealize.privacy.vote import Vote
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.placing import other_values_error, real_groups
from eprealize.release.kept.spread import Spread
from eprealize.release.model import Release, counts_of, exactness_of, groupings_of, part_of

_FEW_ROLES = 3


class ValueGuess(NamedTuple):
    """The shares of the nodes whose value is guessed, and the positions of the exposed ones."""

    attribute: str
    commonest: float
    found: float
    exposed: Array
    own: Array  # the chance that is given to each node's real value
    shares: Array  # of the nodes with each node's value


def kept_attributes(original: Graph, release: Release) -> Iterator[tuple[Grouping, Array]]:
    """Yield each kept attribute, with every node's real position among its values."""
    for kept in groupings_of(release):
        if kept.attribute is not None:
            if (groups := real_groups(original, kept)) is None:
                raise other_values_error(kept)
            yield kept, groups


def proved_edges(original: Graph, release: Release) -> Array:
    """Mark the edges in full cells of a mixing table. Whoever knows the values can prove those.

    With directions, that proves an edge one way or the other.
    """
    is_proved = np.zeros(original.n_edges, bool)
    if not exactness_of(release).proves_edges:
        return is_proved
    for kept, groups in kept_attributes(original, release):
        first, second = groups[original.edges].T
        is_proved |= kept.mixing[first, second] == pair_counts(kept.sizes, first, second)
    return is_proved


def value_guesses(
    original: Graph, release: Release, votes: Sequence[Vote], others: Sequence[Release] = ()
) -> list[ValueGuess]:
    """Guess each kept attribute from roles, degrees and the tables, and by the dealt values.

    A node is exposed if its value follows nearly surely, and not from being so common. The roles
    of `others`, which have the same nodes, may tell it too.
    """
    guesses, spread = [], part_of(release, Spread)
    for kept, real in kept_attributes(original, release):
        name, shares = str(kept.attribute), kept.sizes / original.n_nodes
        deviations = spread.deviations[release.attributes.index(name)][:, 0] if spread else None
        chances, kind = _chances(kept, kept.rows_of(release.blocks), degrees(original), deviations)
        guess, chance, own = (
            chances.argmax(axis=1)[kind],
            chances.max(axis=1)[kind],
            chances[kind, real],
        )
        is_sure, found = chance >= NEARLY_SURE, [shares.max(), np.mean(guess == real)]
        is_exposed = is_sure & (shares[guess] < NEARLY_SURE)
        by_sizes = np.any([_by_sizes(each, real) for each in (release, *others)], axis=0)
        by_sizes |= _implied(original, release, kept)
        by_sizes &= shares[real] < NEARLY_SURE
        is_exposed |= by_sizes
        found.append(np.mean(by_sizes | (guess == real)))
        for vote in votes[:1]:
            dealt = vote.values[name]
            guess = dealt.argmax(axis=1)[vote.classes]
            chance = (dealt.max(axis=1).toarray() / (vote.count * vote.sizes))[vote.classes]
            # Dealing has habits of its own, so its confidence counts only where it is right.
            is_exposed |= (chance >= NEARLY_SURE) & (guess == real) & (shares[real] < NEARLY_SURE)
            found.append(np.mean(guess == real))
        own = np.where(is_exposed & (guess == real) | by_sizes, np.maximum(own, NEARLY_SURE), own)
        exposed = np.flatnonzero(is_exposed)
        guesses.append(
            ValueGuess(name, float(found[0]), float(max(found)), exposed, own, shares[real])
        )
    return guesses


def _implied(original: Graph, release: Release, kept: Grouping) -> Array:
    """Mark the nodes whose value follows nearly surely from their others, by kept combinations."""
    is_implied = np.zeros(original.n_nodes, bool)
    if not part_of(release, Combinations):
        return is_implied
    named = {each.attribute: groups for each, groups in kept_attributes(original, release)}
    own = named.pop(kept.attribute)
    for given in [*([groups] for groups in named.values()), list(named.values())]:
        alone, both = (_how_many_alike(columns) for columns in (given, [*given, own]))
        is_implied |= (both >= NEARLY_SURE * alone) & (both >= LEAST)
    is_unknown = [value is None or str(value).casefold() == "unknown" for value in kept.values]
    return is_implied & ~np.array(is_unknown)[own]  # that a value is not known tells none


def _how_many_alike(columns: Sequence[Array]) -> Array:
    _, kind, count = np.unique(columns, axis=1, return_inverse=True, return_counts=True)
    return count[kind.ravel()]


def _by_sizes(release: Release, real: Array) -> Array:
    """Mark the nodes whose value follows from matching the sizes and edges of roles and values.

    That works where a value is nearly a union of roles or crowds: of a few, or of given groups. The
    values that are left then follow by subtraction, if there is just one.
    """
    is_known = np.zeros(len(real), bool)
    for rows in (release.blocks, counts_of(release).rows):
        table = sparse.csr_array((np.ones(len(real)), (rows, real)))
        main, is_pure = (
            table.argmax(axis=1),
            table.max(axis=1).toarray() >= NEARLY_SURE * table.sum(axis=1),
        )
        is_told = is_pure[rows] & (main[rows] == real)
        is_union = np.bincount(real, is_told) >= NEARLY_SURE * np.bincount(real)
        if rows is not release.blocks or "initial" not in release.origin:
            is_union &= np.bincount(main[is_pure], minlength=len(is_union)) <= _FEW_ROLES
        is_known |= is_told & is_union[real]
    return is_known | (is_known.any() and len(np.unique(real[~is_known])) == 1)


def _chances(
    kept: Grouping, rows: Array, degree: Array, deviations: Array | None
) -> tuple[Array, Array]:
    """Return the chance of each value for each kind of node, and each node's kind.

    They come from the maximum-entropy model with the published members by role, the volumes,
    and any standard `deviations` of the degrees.
    """
    keys, kind, count = np.unique(rows << 32 | degree, return_inverse=True, return_counts=True)
    mean, spread = degree.mean(), degree.std() or 1
    by_row = sparse.csr_array((np.ones(len(keys)), (np.arange(len(keys)), keys >> 32)))
    standard = ((keys & 0xFFFFFFFF) - mean) / spread
    powers, sums = [standard], [(kept.volumes - mean * kept.sizes) / spread]
    if deviations is not None:
        squares = kept.sizes * (deviations / spread) ** 2 + sums[0] ** 2 / kept.sizes
        powers.append(standard**2)
        sums.append(squares * (count @ standard**2) / squares.sum())  # noise must not break the sum
    features = sparse.hstack([by_row, np.column_stack(powers)]).tocsr()
    members = kept.members[: by_row.shape[1]]
    wanted = np.vstack([members, *sums])

    def cost(weights: Array) -> tuple[float, Array]:
        scores = features @ weights.reshape(wanted.shape)
        expected = features.T @ (count[:, None] * special.softmax(scores, axis=1))
        value = count @ special.logsumexp(scores, axis=1) - weights @ wanted.ravel()
        return value, (expected - wanted).ravel()

    start = np.log(np.vstack([members + 1e-3, np.ones_like(sums)])).ravel()
    with ONE_AT_A_TIME:
        from scipy import optimize

    fit = optimize.minimize(cost, start, jac=True, method="L-BFGS-B", options={"maxiter": 300})
    return special.softmax(features @ fit.x.reshape(wanted.shape), axis=1), kind
