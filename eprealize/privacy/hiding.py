"""Whether blur still hides those who are in only some of several releases."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from eprealize.graph.model import Graph, degrees
from eprealize.privacy.differences import Difference, least_hiding
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.leaving import like_those_of, needed_variances
from eprealize.release.blurring import shown_before
from eprealize.release.model import Release, exactness_of, groupings_of, homes_in
from eprealize.release.summarizing import summaries_in

_MANY = 2  # crowds. So many who come or go together hide each other


def blurred_differences(
    graph: Graph, release: Release, others: Sequence[Earlier]
) -> list[Difference]:
    """Return what blurred releases, or those beside exact ones, tell of a few people."""
    earlier = [each for each in others if exactness_of(each.release).has_real_roles]
    every = [*earlier, Earlier(release, tuple(degrees(graph).tolist()))]
    is_ordinary = exactness_of(release).has_real_roles
    if not (earlier and is_ordinary and any(each.release.blurred for each in every)):
        return []
    least = least_hiding(release)
    homes = homes_in(graph, release)  # a household that leaves is one, however large
    many = _MANY * least * (graph.n_nodes / (homes.home.max() + 1) if homes else 1)
    few = [each for each in _by_presence(every).items() if len(each[1]) < many]
    n_unhidden = 0
    for presence, people in few:
        sides = (
            [e for e, is_in in zip(every, presence, strict=True) if is_in == s] for s in (1, 0)
        )
        having, lacking = sides
        if variance := _variance(having) + _variance(lacking):  # two exact ones have their own rule
            n_unhidden += sum(variance < _needed(graph, release, having, p) - 1e-9 for p in people)
    found = [Difference("unhidden", n_unhidden, least, earlier[-1])] if n_unhidden else []
    if any(presence[-1] != presence[-2] for presence, _ in few):
        found += _other_values(release, earlier, least)
    return found


def _by_presence(releases: Sequence[Earlier]) -> dict[tuple[bool, ...], list[str]]:
    """Return the people who are not in all releases, by which ones they are in."""
    named = [set(map(str, each.release.labels)) for each in releases]
    found = defaultdict(list)
    for person in set.union(*named) - set.intersection(*named):
        found[tuple(person in names for names in named)].append(person)
    return found


def _variance(releases: Sequence[Earlier]) -> float:
    """Return that of the mean of some releases. One exact release leaves none."""
    return 1 / len(releases) if all(each.release.blurred for each in releases) else 0


def _needed(graph: Graph, release: Release, having: Sequence[Earlier], person: str) -> float:
    """Go by the record, if it says and its tables are still kept. Or else by like people."""
    latest = next((each for each in having[::-1] if each.needed_variances), having[-1])
    node = list(map(str, latest.release.labels)).index(person)
    if latest.needed_variances and _tables(latest.release) <= _tables(release):
        return latest.needed_variances[node]
    needed = needed_variances(release, graph)
    if latest.release is release:
        return float(needed[node])
    return float(like_those_of(degrees(graph), needed, np.array([latest.known_degrees[node]]))[0])


def _tables(release: Release) -> set[tuple[bool, str]]:
    summaries = {(True, name) for name in summaries_in(release) if name != "components"}
    return summaries | {(False, name) for name in (*release.attributes, release.households) if name}


def _other_values(release: Release, earlier: Sequence[Earlier], least: int) -> Iterator[Difference]:
    before = shown_before([each.release for each in earlier], release.crowd)
    for kept in groupings_of(release):
        if kept.attribute and set(before.get(kept.attribute, kept.values)) != set(kept.values):
            yield Difference("shown", 0, least, earlier[-1], kept.attribute)
