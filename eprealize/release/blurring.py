"""Making a blurred release, and finding the exact numbers behind one again."""

import hashlib
import hmac
import json
import math
import secrets
from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.digests import node_digests
from eprealize.graph.households import homes_of
from eprealize.graph.model import Graph, end_counts, log_of
from eprealize.memo import memoized, once, remember
from eprealize.partition.model import (
    Partition,
    profile_of,
)
from eprealize.partition.refinement import structural_ranks
from eprealize.release.blur.noise import Noise
from eprealize.release.blur.totals import blurred_totals
from eprealize.release.counts.crowds import CrowdCounts
from eprealize.release.exactness import Blurred
from eprealize.release.kept import (
    blurred_numbers,
    parts_for,
    usable,
)
from eprealize.release.kept.attributes import parsed_choice, values_of
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.part import Membership, Original, Part
from eprealize.release.kept.spread import Spread
from eprealize.release.model import (
    Release,
    counted_graph,
    counts_of,
    groupings_of,
    part_of,
    parts_of,
)
from eprealize.release.summarizing import (
    Asked,
    by_name,
    crowd_counts,
    found_groups,
    memberships_in,
    summaries_in,
    with_mutual_pairs,
    with_summaries,
)


def new_secret() -> bytes:
    """Return what noise is made from. It comes from the operating system, and is never stored."""
    return secrets.token_bytes(32)


@memoized
def drawn_for(_release: Release) -> str:
    """Return the `blur_key` of this very object, if it is blurred and that is known."""
    return ""


def blur_key(graph: Graph, blocks: Array, asked: Asked) -> str:
    """Return a checksum of all that a blurred release is made from. It must stay private."""
    names = sorted(parsed_choice(graph, choice).name for choice in asked.attributes)
    columns = [graph.labels, *(graph.attributes[name] for name in names)]
    texts = [list(map(str, column)) for column in columns]
    home = [homes_of(graph, asked.households).home] if asked.households else []
    setting = asked.households, asked.crowd, asked.keep, sorted(asked.attributes), graph.directed
    digest = hashlib.sha256(json.dumps([texts, setting], default=int).encode())
    amounts = [each for name, each in node_digests(graph).items() if name in asked.keep]
    for numbers in (graph.edges, blocks, *home, *amounts):
        digest.update(numbers.astype("<i8").tobytes())
    return digest.hexdigest()


def blurred(
    graph: Graph,
    partition: Partition,
    initial: Array,
    asked: Asked,
    secret: bytes,
    earlier: Sequence[Release],
) -> Release:
    """Return the release for roles that are large enough for crowds."""
    key = blur_key(graph, partition.blocks, asked)
    for sent in earlier:  # fresh draws could be averaged
        if drawn_for(sent) == key and sent.labels == graph.labels:
            return sent
    shown = shown_before(earlier, asked.crowd)
    kept = [
        values_of(graph, choice, asked.crowd, before=shown.get(name, ()))
        for name, choice in by_name(graph, asked.attributes)
    ]
    made_of = repr([key, [each.values for each in kept]]).encode()
    log, homes = log_of(graph) if "times" in asked.keep else None, None
    if asked.households:  # all but their own part is about the links between them
        homes = homes_of(graph, asked.households)
        graph = homes.outside
        partition = replace(partition, _counts=profile_of(graph, partition.blocks))
    noise = Noise(graph, hmac.digest(secret, made_of, "sha256"), homes.home if homes else None)
    rank = structural_ranks(graph, partition.blocks)
    at_home = end_counts(homes.inside) if homes else 0
    exact = crowd_counts(graph, partition, asked, rank, lambda: int(noise.slack()), at_home)
    counts = blurred_totals(graph, exact, noise).numbered()
    # Communities are numbered by their true sizes, so they get other numbers.
    memberships = [
        each._replace(groups=noise.random.permutation(each.groups.max() + 1)[each.groups])
        for each in found_groups(graph, counts, initial, asked.keep, [])
    ] + [Membership(each.groups, each.attribute, each.values) for each in kept]
    wanted = with_mutual_pairs(graph, asked.keep, memberships)
    numbers = blurred_numbers(graph, wanted, counts, noise)
    if "reciprocity" in numbers:
        n_edges, n_pairs = int(counts.matrix.sum()) // 2, math.comb(graph.n_nodes, 2)
        numbers["reciprocity"] = min(max(numbers["reciprocity"], n_edges - n_pairs), n_edges // 2)
    original = Original(
        graph, counts, asked.keep, memberships, rank, numbers, log, homes, asked.households
    )
    parts: list[Part] = []
    for kind in parts_for(asked.keep):
        if part := kind.blurred(original, parts, noise):
            parts.append(part)
    exactness = Blurred("components" in wanted and "components" not in numbers)
    origin = partition.origin
    release = Release(graph.labels, graph.n_nodes, counts, origin, numbers, tuple(parts), exactness)
    remember(drawn_for, release, key)
    return release


def shown_before(earlier: Sequence[Release], crowd: int) -> dict[str, tuple[Hashable, ...]]:
    """Return each attribute's values in the latest blurred release whose crowds were like these."""
    alike = (each for each in earlier if each.blurred and crowd <= each.crowd < 2 * crowd)
    return {g.attribute: g.values for each in alike for g in groupings_of(each) if g.attribute}


@once
def unblurred(release: Release, graph: Graph) -> Release:
    """Return a release with its exact numbers. That tells at least as much, and never leaves.

    With households, it is the release of the links between them.
    """
    if not release.blurred:
        return release
    blocks, memberships = release.blocks, memberships_in(graph, release)
    graph = counted_graph(graph, release)
    counts = CrowdCounts.of(blocks, profile_of(graph, blocks), counts_of(release).rows)
    plain = Release(graph.labels, graph.n_nodes, counts, release.origin)
    keep, rank = summaries_in(release), structural_ranks(graph, blocks)
    exact = with_summaries(graph, plain, usable(keep, 0, False), memberships, rank)
    further: list[Part] = []
    if part_of(release, Combinations):  # with the small ones, which an exact release leaves out
        named = np.column_stack([each.groups for each in memberships if each.attribute])
        further.append(Combinations(*np.unique(named, axis=0, return_counts=True)))
    if spread := part_of(release, Spread):  # which is never exact
        further.append(spread)
    return replace(exact, _parts=(*parts_of(exact), *further))
