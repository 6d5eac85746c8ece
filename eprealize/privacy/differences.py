"""Small differences between the graphs of two releases. Subtraction describes just those.

A record has the earlier nodes and counts, and no edge. So changes are seen only as far as they
do not cancel in the counts.
"""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, degrees, induced, undirected
from eprealize.graph.sparse import Sparse
from eprealize.partition.model import columns_at
from eprealize.privacy.earlier import Earlier, aligned_to
from eprealize.release.kept import numbers_like
from eprealize.release.kept.attributes import LEAST, nearest_groups, real_groups
from eprealize.release.kept.weights import Places, Weights, coarse_weights
from eprealize.release.model import (
    Release,
    counts_of,
    exactness_of,
    groupings_of,
    part_of,
    reordered,
)
from eprealize.wording import people

_CAUSES = {
    "joined": "{since}, just {nodes} joined. Subtracting the two tells their details and links.",
    "left": "{since}, just {nodes} dropped out. Subtracting the two tells their details and links.",
    "value": "{since}, “{attribute}” changed for as few as {nodes}. Subtracting the two tells how.",
    "edges": "{since}, links changed, and fewer than {least} people may be in all of those. "
    "Subtracting the two tells the changes.",
}


class Difference(NamedTuple):
    """So many nodes, perhaps 0 if that is unknown, where `least` are needed to hide one."""

    kind: Literal["joined", "left", "value", "edges"]
    count: int  # type: ignore[assignment]
    least: int
    earlier: Earlier
    attribute: str = ""


def small_differences(graph: Graph, release: Release, earlier: Earlier) -> list[Difference]:
    """Return each way in which some, but too few, nodes set the two graphs apart."""
    before = earlier.release
    if not (exactness_of(release).proves_edges and exactness_of(before).proves_edges):
        return []  # noise does not cancel
    least = max(LEAST, counts_of(release).least, counts_of(before).least)
    aligned = aligned_to(graph, before)
    found = [
        Difference("joined", graph.n_nodes - aligned.n_shared, least, earlier),
        Difference("left", before.n_nodes - aligned.n_shared, least, earlier),
    ]
    stayed = graph if aligned.n_shared == graph.n_nodes else induced(graph, aligned.nodes >= 0)
    is_same = aligned.n_shared == before.n_nodes
    changes = _changed_ends(stayed, earlier, is_same)
    for name, count in _changed_values(stayed, before, is_same and not changes.any()):
        if name in release.attributes or "initial" in release.origin:
            found.append(Difference("value", count, least, earlier, name))
    found = [each for each in found if 0 < each.count < least]
    if is_same and not changes.any():
        changes = _changed_otherwise(stayed, before)
    # Nodes that are in every changed edge have half of the changed ends, or more.
    if changes.any() and 2 * np.sort(changes)[-(least - 1) :].sum() >= changes.sum():
        found.append(Difference("edges", 0, least, earlier))
    return found


def difference_sentences(found: Sequence[Difference]) -> list[str]:
    """Return the cause of each difference, and then the ways on."""
    if not found:
        return []
    causes = [
        _CAUSES[each.kind].format(
            since=f"Since the release of {each.earlier.date}"
            if each.earlier.date
            else "Since the earlier release",
            nodes=people(each.count),
            **each._asdict(),
        )
        for each in found
    ]
    ways_on = (
        f"You can wait until {max(each.least for each in found)} people or more differ in that "
        "way, or send the earlier release again, which tells nothing new. Or make sure that nobody "
        "can get both, and decide to go beyond the limits. Records hold no links, so this check "
        "goes by their people and counts."
    )
    if any(each.kind == "left" for each in found):
        ways_on += " Whoever withdrew is still in the earlier one: ask its holders to delete it."
    return [*dict.fromkeys(causes), ways_on]


def _changed_ends(stayed: Graph, earlier: Earlier, is_same: bool) -> Array:
    """Return by how many ends each row differs. If nodes have left, only new ends are a change."""
    before = earlier.release
    nodes, tables = positions_in(before.labels, stayed.labels), []
    if earlier.degrees:
        tables.append(
            sparse.csr_array((degrees(stayed) - np.array(earlier.degrees)[nodes])[:, None])
        )
    if stayed.directed or not before.directed:
        edges = (stayed if before.directed else undirected(stayed)).edges
        tables.append(_counted(before, nodes[edges]) - counts_of(before).matrix)
    by_row = ((abs(table) if is_same else table.maximum(0)).sum(axis=1) for table in tables)
    return next((changes for changes in by_row if changes.any()), np.zeros(1))


def _counted(release: Release, edges: Array) -> Sparse:
    counts = counts_of(release)
    places = (
        counts.rows_at(edges).ravel(),
        columns_at(counts.blocks, edges, counts.directed).ravel(),
    )
    return sparse.csr_array((np.ones(edges.size, np.int64), places), shape=counts.matrix.shape)


def _changed_values(
    stayed: Graph, before: Release, has_same_edges: bool
) -> Iterator[tuple[str, int]]:
    for kept in groupings_of(before):
        if kept.attribute is not None and (groups := nearest_groups(stayed, kept)) is not None:
            count = int((np.bincount(groups, None, len(kept.sizes)) - kept.sizes).clip(0).sum())
            if not count and has_same_edges and real_groups(stayed, kept) is None:
                count = 2  # some have changed places, and it may be just two
            yield kept.attribute, count


def _changed_otherwise(stayed: Graph, before: Release) -> Array:
    """With the same counts, look at strengths and kept numbers. These may tell of one change."""
    if before.directed != stayed.directed:
        return np.zeros(1)
    before = reordered(before, positions_in(before.labels, stayed.labels), stayed.labels)
    if (told := part_of(before, Weights)) and stayed.weights is not None:
        now = coarse_weights(stayed, Places(counts_of(before), ()), [])
        gaps = np.nan_to_num(now.tallies[0].powers - told.tallies[0].powers) != 0
        if gaps.any():
            return gaps.astype(float)
    return np.array([numbers_like(stayed, before.kept) != before.kept], float)
