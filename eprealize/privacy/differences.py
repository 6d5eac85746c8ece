"""Small differences between exact numbers. Subtraction describes just those.

A record has the earlier nodes and counts, and no edge. So changed edges are seen only as far as
they do not cancel in the counts.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, cast

import numpy as np
from scipy import sparse

from eprealize.compiled import Array
from eprealize.graph.digests import MODULUS, node_digests
from eprealize.graph.labels import positions_in
from eprealize.graph.model import Graph, degrees, induced, undirected
from eprealize.graph.sparse import Sparse
from eprealize.partition.model import columns_at
from eprealize.privacy.earlier import Earlier, aligned_to
from eprealize.privacy.isolating import set_apart
from eprealize.release.exactness import WITH_BLUR
from eprealize.release.kept import numbers_like
from eprealize.release.kept.merging import LEAST
from eprealize.release.kept.placing import nearest_groups, real_groups
from eprealize.release.kept.weights import Places, Weights, coarse_weights
from eprealize.release.model import (
    Release,
    counts_of,
    exactness_of,
    groupings_of,
    part_of,
    reordered,
)
from eprealize.release.summarizing import summaries_in
from eprealize.wording import listed, people

_CAUSES = {
    "joined": "{since}, just {nodes} with links joined{among}. Subtracting the two tells their "
    "details and links.",
    "left": "{since}, just {nodes} with links dropped out{among}. Subtracting the two tells their "
    "details and links.",
    "value": "{since}, “{attribute}” changed for as few as {nodes}. Subtracting the two tells how.",
    "edges": "{since}, links changed, and fewer than {least} people may be in all of those. "
    "Subtracting the two tells the changes.",
    "overlap": "The values of {attribute}{together} differ for just {nodes}. Subtracting their "
    "tables tells those people's links.",
    "unhidden": "The noise no longer hides {nodes} who {are} in only some of the releases. Laid "
    "side by side, those would too often give a sure guess at their details.",
    "shown": "{since}, a few people have left or joined, and other values of “{attribute}” are "
    "shown now. That tells which values those people have.",
}
_OF_BLURRED = "unhidden", "shown"


class Difference(NamedTuple):
    """So many nodes, perhaps 0 if that is unknown, where `least` are needed to hide one.

    `earlier` is None if a single release sets them apart.
    """

    kind: Literal["joined", "left", "value", "edges", "overlap", "unhidden", "shown"]
    count: int  # type: ignore[assignment]
    least: int
    earlier: Earlier | None
    attribute: str = ""


def least_hiding(*releases: Release) -> int:
    """Return among how many people a difference between some releases must be shared."""
    return max(LEAST, *(counts_of(release).least for release in releases))


def exact_differences(
    graph: Graph, release: Release, others: Sequence[Earlier]
) -> list[Difference]:
    """Return each way in which exact numbers set some, but too few, nodes apart."""
    if not exactness_of(release).proves_edges:
        return []  # noise does not cancel
    exact = [each for each in others if exactness_of(each.release).proves_edges]
    found = [each for earlier in exact for each in _between(graph, release, earlier)]
    return found + _overlaps(graph, release, exact)


def _between(graph: Graph, release: Release, earlier: Earlier) -> list[Difference]:
    before, aligned = earlier.release, aligned_to(graph, earlier.release)
    least, is_same = least_hiding(release, before), aligned.n_shared == before.n_nodes
    stayed = graph if aligned.n_shared == graph.n_nodes else induced(graph, aligned.nodes >= 0)
    found = list(_joined_or_left(graph, stayed, release, earlier, least))
    changes = _changed_ends(stayed, earlier, is_same)
    for name, count in _changed_values(stayed, before, is_same and not changes.any()):
        if name in release.attributes or "initial" in release.origin:
            found.append(Difference("value", count, least, earlier, name))
    found = [each for each in found if 0 < each.count < least]
    if is_same and not changes.any():
        changes = _changed_amounts(stayed, release, earlier)
        if not changes.any():
            changes = _changed_otherwise(stayed, before)
    # Nodes that are in every changed edge have half of the changed ends, or more.
    if changes.any() and 2 * np.sort(changes)[-(least - 1) :].sum() >= changes.sum():
        found.append(Difference("edges", 0, least, earlier))
    return found


def _joined_or_left(
    graph: Graph, stayed: Graph, release: Release, earlier: Earlier, least: int
) -> Iterator[Difference]:
    """Count those with links, in all and then by each value that both releases have a table for."""
    before, nodes = earlier.release, aligned_to(graph, earlier.release).nodes
    has_joined = (nodes < 0) & (degrees(graph) > 0)
    gone = np.delete(earlier.known_degrees, nodes[nodes >= 0])
    n_joined, n_left = int(has_joined.sum()), int((gone > 0).sum())
    yield Difference("joined", n_joined, least, earlier)
    yield Difference("left", n_left, least, earlier)
    for kept in (kept for kept in groupings_of(before) if kept.attribute in release.attributes):
        name, width = str(kept.attribute), len(kept.sizes)
        now, still = (cast(Array, nearest_groups(each, kept)) for each in (graph, stayed))
        if n_joined >= least:
            joined = np.bincount(now[has_joined])
            yield Difference("joined", int(joined[joined > 0].min()), least, earlier, name)
        if n_left >= least and (left := kept.sizes - np.bincount(still, None, width)).max() > 0:
            # The record does not say which values those without links had.
            fewest = max(left[left > 0].min() - (len(gone) - n_left), 1)
            yield Difference("left", int(fewest), least, earlier, name)


def _overlaps(graph: Graph, release: Release, exact: Sequence[Earlier]) -> list[Difference]:
    """Look at the release's own attributes, and then at those of all releases together."""
    own = _attribute_groups(graph, release)
    if counts_of(release).has_crowds and len(own) > 1:
        least = counts_of(release).least
        if count := set_apart(list(own.values()), least):
            return [Difference("overlap", count, least, None, _quoted(own))]
    every = [*own.items()]
    every += [pair for each in exact for pair in _attribute_groups(graph, each.release).items()]
    distinct = list({groups.tobytes(): groups for _, groups in every}.values())
    if own and len(distinct) > len(own):
        least, has_links = least_hiding(release, *(e.release for e in exact)), degrees(graph) > 0
        if has_links.any() and (count := set_apart([g[has_links] for g in distinct], least)):
            return [Difference("overlap", count, least, exact[-1], _quoted(dict(every)))]
    return []


def _attribute_groups(graph: Graph, release: Release) -> dict[str, Array]:
    placed = ((str(kept.attribute), nearest_groups(graph, kept)) for kept in groupings_of(release))
    return {name: groups for name, groups in placed if groups is not None}


def _quoted(names: Iterable[str]) -> str:
    return listed([f"“{name}”" for name in names])


def difference_sentences(found: Sequence[Difference]) -> list[str]:
    """Return the cause of each difference, and then the ways on."""
    if not found:
        return []
    if any(each.kind in _OF_BLURRED for each in found):
        ways_on = (
            "You can send the latest release again, which tells nothing new. Or keep less: weights "
            "and attributes tell most. Or make sure that nobody can get them all, and decide to go "
            "beyond the limits."
        )
    elif all(each.earlier is None for each in found):
        ways_on = f"Blur the release {WITH_BLUR}, or keep fewer details."
    else:
        ways_on = (
            f"Blur the new release {WITH_BLUR}. Or send the earlier release again, which tells "
            "nothing new. Or make sure that nobody can get both, and decide to go beyond the "
            "limits."
        )
    if any(each.kind in ("left", "unhidden") for each in found):
        ways_on += " Whoever withdrew is still in an earlier one: ask its holders to delete it."
    return [*dict.fromkeys(map(_cause, found)), ways_on]


def _cause(found: Difference) -> str:
    date = found.earlier.date if found.earlier else ""
    return _CAUSES[found.kind].format(
        since=f"Since the release of {date}" if date else "Since the earlier release",
        nodes=people(found.count),
        are="is" if found.count == 1 else "are",
        among=f" among those with one value of “{found.attribute}”" if found.attribute else "",
        together=", in this release and earlier ones," if found.earlier else "",
        **found._asdict(),
    )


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


def _changed_amounts(stayed: Graph, release: Release, earlier: Earlier) -> Array:
    """Return 1 for each node whose weights or times differ. One that is in all counts for all."""
    nodes = positions_in(earlier.release.labels, stayed.labels)
    for name in set(earlier.digests).intersection(summaries_in(release)):
        gaps = (node_digests(stayed)[name] - np.array(earlier.digests[name])[nodes]) % MODULUS
        if gaps.any():
            is_in_all = 2 * gaps % MODULUS == gaps.sum() % MODULUS
            return (gaps > 0) * np.where(is_in_all, np.count_nonzero(gaps), 1)
    return np.zeros(1)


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
