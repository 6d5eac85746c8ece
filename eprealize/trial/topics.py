"""What a recipient can study with the samples: one error for each topic, and a verdict on it."""

import math
from collections.abc import Callable, Mapping, Sequence
from statistics import fmean
from typing import NamedTuple, cast

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes, inverse, renumbered, undirected
from eprealize.graph.sides import looks_two_sided, two_colours
from eprealize.graph.structure import mutual_pairs
from eprealize.memo import memoized
from eprealize.partition.refinement import structural_ranks
from eprealize.privacy.overlap import edge_overlap
from eprealize.release.kept.combinations import Combinations
from eprealize.release.kept.grouping import (
    Grouping,
    dealt_groups,
    matrix_error,
    misplaced_share,
    mixing_table,
)
from eprealize.release.kept.households import Households
from eprealize.release.kept.part import Part
from eprealize.release.kept.placing import merged_nodes, nearest_groups
from eprealize.release.kept.spread import Spread
from eprealize.release.kept.times import Times
from eprealize.release.model import (
    Release,
    counts_of,
    groupings_of,
    node_classes,
    part_of,
    sides_of,
)
from eprealize.trial.conclusions import Conclusions, conclusions_on
from eprealize.trial.model import Row, Trial
from eprealize.trial.timed import courses_of, has_lengths
from eprealize.utility.behaviour import compare_behaviour
from eprealize.utility.centralities import centralities
from eprealize.utility.epidemics import weighted_like
from eprealize.utility.home_life import home_errors
from eprealize.utility.scalars import relative_error, scalars
from eprealize.utility.score import Utility, compare
from eprealize.utility.timing import timing_errors
from eprealize.utility.unscored import unscored


class Topic(NamedTuple):
    """Something that a recipient may want to study. None is measured by matching nodes.

    An error up to `good` earns a yes, and one up to `rough` a roughly. The error is NaN where the
    topic does not apply to the graph.
    """

    name: str
    error: str  # what is measured
    good: float
    rough: float
    is_aimed_at: Callable[[Release], bool] = lambda _: False
    needs: Callable[[Release], bool] = lambda _: True  # or else its error is infinite
    is_asked_for: bool = False  # by an owner who keeps what it needs

    def verdict(self, error: float) -> str:
        """Return "Yes", "Roughly" or "No"."""
        return "Yes" if error <= self.good else "Roughly" if error <= self.rough else "No"


def _has_matrix(release: Release) -> bool:
    return release.weighted and bool(release.attributes)


def _keeps(kind: type[Part]) -> Callable[[Release], bool]:
    return lambda release: part_of(release, kind) is not None


_is_timed, _is_housed = _keeps(Times), _keeps(Households)


TOPICS = {
    "degrees": Topic(
        "Numbers of contacts", "Largest gap in the distribution of degrees", 0.02, 0.10,
        lambda release: counts_of(release).has_degrees,
    ),
    "clustering": Topic(
        "Clustering", "Error in triangles or clustering", 0.05, 0.20,
        lambda release: "triangles" in release.kept,
    ),
    "communities": Topic(
        "Communities", "Gap in modularity", 0.03, 0.10,
        lambda release: any(grouping.attribute is None for grouping in groupings_of(release)),
    ),
    "distances": Topic("Distances", "Error in mean path length", 0.05, 0.15),
    "mixing": Topic(
        "Mixing by attribute", "Edges between the wrong values", 0.05, 0.15,
        lambda release: bool(release.attributes), lambda release: bool(release.attributes), True,
    ),
    "matrix": Topic(
        "Contact matrix", "Relative error of the weights between values", 0.10, 0.25,
        _has_matrix, _has_matrix, True,
    ),
    "attraction": Topic(
        "Links given several attributes", "Gap in the coefficients of a logistic model", 0.15, 0.30,
        _keeps(Combinations), _keeps(Combinations),
    ),
    "contacts": Topic(
        "Contacts by group", "Relative error of the groups' means or spreads", 0.15, 0.30,
        _keeps(Spread), _keeps(Spread),
    ),
    "households": Topic(
        "Sizes of households", "Relative error of the sorted sizes", 0.10, 0.25, _is_housed
    ),
    "housemates": Topic(
        "Who lives with whom", "Relative error of the pairs of housemates", 0.20, 0.40, _is_housed
    ),
    "at_home": Topic("Contact at home", "Gap in its share of all contact", 0.02, 0.10, _is_housed),
    "within": Topic(
        "Spread within a home", "Relative error of the size of outbreaks", 0.10, 0.25, _is_housed
    ),
    "spreading": Topic(
        "Spreading", "Area between the epidemic curves, or error in the final size", 0.12, 0.30
    ),
    "vaccination": Topic("Targeted vaccination", "Largest gap in cases prevented", 0.10, 0.20),
    "closing": Topic(
        "Closing a group", "Largest gap in cases prevented", 0.10, 0.20,
        needs=lambda release: bool(release.attributes),
    ),
    "central": Topic(
        "Spread of centrality", "Relative error of the sorted PageRank and betweenness", 0.10, 0.30
    ),
    "directions": Topic(
        "Returned links", "Gap in the share of mutual edges", 0.02, 0.10,
        lambda release: "reciprocity" in release.kept,
    ),
    "strengths": Topic(
        "Weights", "Relative error of the sorted strengths", 0.10, 0.25,
        lambda release: release.weighted, lambda release: release.weighted, True,
    ),
    "rhythm": Topic(
        "Times of day", "Relative error by hour", 0.15, 0.35, _is_timed, _is_timed, True
    ),
    "lengths": Topic(
        "Lengths of contacts", "Largest gap in distribution, also of pauses", 0.15, 0.30,
        _is_timed, _is_timed, True,
    ),
    "pauses": Topic(
        "Pauses between contacts", "Largest gap in distribution", 0.15, 0.30,
        _is_timed, _is_timed, True,
    ),
    "gatherings": Topic(
        "Gatherings", "Gap in the transitivity within a window", 0.15, 0.30, _is_timed, _is_timed
    ),
    "outbreak": Topic(
        "Outbreaks through time", "Area between the curves", 0.20, 0.40, needs=_is_timed
    ),
    "sides": Topic(
        "The two sides", "Share of the edges within a side", 0, 0,
        lambda release: sides_of(release) is not None,
    ),
}  # fmt: skip


_DETAILS = "conclusions", "courses"  # for charts
LEAST_SCORE = 0.8
"""Samples whose utility and behaviour average less are of little use."""


def is_useful(row: Mapping[str, float]) -> bool:
    """Tell whether samples are worth having, by those of the two scores that were measured."""
    return mean_score(row) >= LEAST_SCORE


def mean_score(row: Mapping[str, float]) -> float:
    """Return the mean of utility and behaviour."""
    return fmean(row[name] for name in ("utility", "behaviour") if name in row)


def topics_in(row: Mapping[str, float]) -> dict[str, Topic]:
    """Return the topics that apply, by a row of `topic_errors`."""
    return {
        name: topic for name, topic in TOPICS.items() if not math.isnan(row.get(name, math.nan))
    }


def missed_topics(row: Mapping[str, float], release: Release) -> list[str]:
    """Return the topics that the owner asked for, by what the release keeps, and that get a no."""
    return [
        name
        for name, topic in topics_in(row).items()
        if topic.is_asked_for and topic.needs(release) and topic.verdict(row[name]) == "No"
    ]


def merged_share(graph: Graph, kept: Grouping, weights: Array | None = None) -> float:
    """Return the share of the edges, or of their weight, at nodes whose own value is not shown."""
    if not graph.n_edges:
        return 0.0
    is_lost = merged_nodes(graph, kept)[graph.edges].any(axis=1)
    return float(np.average(is_lost, weights=weights))


def _sorted_error(ours: Array, theirs: Array) -> float:
    """Return the relative error of two lists of one length, once each column is sorted."""
    return float(np.abs(np.sort(ours, axis=0) - np.sort(theirs, axis=0)).sum() / (ours.sum() or 1))


def _degree_gap(graph: Graph, synthetic: Graph) -> float:
    """Return the largest gap between the distributions: with directions, of those out or in."""
    ours, theirs = (
        np.array([np.bincount(way, minlength=g.n_nodes).cumsum() for way in at_nodes(g).T])
        for g in (graph, synthetic)
    )
    return float(np.abs(ours - theirs).max() / graph.n_nodes)


def _further_errors(graph: Graph, synthetic: Graph) -> Row:
    errors = {}
    if graph.directed:
        errors["directions"] = (
            2 * abs(mutual_pairs(graph) - mutual_pairs(synthetic)) / max(graph.n_edges, 1)
        )
    if graph.weights is not None:
        both = graph, weighted_like(graph, synthetic)
        errors["strengths"] = _sorted_error(*(at_nodes(g, g.weights) for g in both))
    if looks_two_sided(graph) and (sides := two_colours(graph)) is not None:
        is_lost = two_colours(synthetic) is None
        errors["sides"] = float(np.equal(*sides[synthetic.edges].T).mean()) if is_lost else 0.0
    return errors


def _conclusion_errors(
    graph: Graph, release: Release, real: Conclusions, found: Conclusions
) -> Row:
    """What merging hides of an attribute counts as error: the owner asked for their own values."""

    def gap(ours: Mapping[str, float], theirs: Mapping[str, float]) -> float:
        return max((abs(theirs[name] - share) for name, share in ours.items()), default=0.0)

    named = {kept.attribute: kept for kept in groupings_of(release) if kept.attribute is not None}
    errors = {"vaccination": gap(real.vaccination, found.vaccination)}
    if graph.attributes:
        hidden = (float(merged_nodes(graph, kept).mean()) for kept in named.values())
        errors["closing"] = max([gap(real.closing, found.closing), *hidden])
    if graph.attributes and graph.weights is not None:
        gaps = (
            matrix_error(found.matrices[name], own)
            + merged_share(graph, named[name], graph.weights)
            for name, own in real.matrices.items()
        )
        errors["matrix"] = max(gaps, default=math.inf)
    if real.homes and found.homes:
        errors |= home_errors(real.homes, found.homes)
    if real.attraction:  # a strong pull need only be right in proportion
        pulls = real.attraction.items()
        errors["attraction"] = max(abs(found.attraction[n] - b) / max(abs(b), 1) for n, b in pulls)
    if real.contacts:
        errors["contacts"] = max(
            float((np.abs(found.contacts[name] - own) / own.clip(1)).mean(axis=1).max())
            for name, own in real.contacts.items()
        )
    return errors


def _with_groups(graph: Graph, synthetic: Graph, kept: Grouping) -> list[tuple[Graph, Array]]:
    """Return a sample with its dealt values, and the original with its own."""
    return [
        (synthetic, dealt_groups(kept, synthetic)),
        (graph, cast(Array, nearest_groups(graph, kept))),
    ]


def _mixing_error(graph: Graph, synthetic: Graph, release: Release) -> float:
    """Return the share of the edges that are misplaced or hidden by merging, at the worst."""
    errors = []
    for kept in groupings_of(release):
        if kept.attribute is not None:
            dealt, real = (
                mixing_table(undirected(each).edges, groups, len(kept.values))
                for each, groups in _with_groups(graph, synthetic, kept)
            )
            errors.append(min(misplaced_share(dealt, real) + merged_share(graph, kept), 1))
    return max(errors, default=math.inf if graph.attributes else math.nan)


def by_structure(trial: Trial, synthetic: Graph) -> tuple[Graph, Graph]:
    """Return the original and a sample with their nodes in an order that names play no part in.

    Verdicts are shared, and chance in measuring them must not depend on the order of names.
    """
    original, rank = _ranked(trial.graph)
    order, bounds = node_classes(trial.release)
    kind = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    # Look-alikes take each other's places, in the order in which the sample was drawn.
    place = rank[order][np.lexsort((rank[order], kind))][inverse(order)]
    return original, renumbered(synthetic, place, original.labels)


@memoized
def _ranked(graph: Graph) -> tuple[Graph, Array]:
    rank = structural_ranks(graph, np.zeros(graph.n_nodes, np.int64))
    return renumbered(graph, rank, tuple(range(len(rank)))), rank


def utility_and_overlap(trial: Trial, synthetic: Graph) -> Row:
    """Return those of one sample."""
    utility = compare(trial.graph, synthetic).score
    return {"utility": utility, "overlap": edge_overlap(trial.graph, synthetic)}


def topic_errors(trial: Trial, synthetic: Graph) -> Row:
    """Return one sample's error in each of `TOPICS`, and its scores. The worse of two counts."""
    scores = utility_and_overlap(trial, synthetic)
    graph, synthetic = by_structure(trial, synthetic)
    behaviour = compare_behaviour(graph, synthetic)
    closed = [
        relative_error(scalars(graph)[n], scalars(synthetic)[n])
        for n in ("triangles", "clustering")
    ]
    central = (
        _sorted_error(centralities(graph)[name], centralities(synthetic)[name])
        for name in ("pagerank", "betweenness")
    )
    final_sizes = (
        relative_error(size, behaviour.synthetic[name])
        for name, size in behaviour.original.items()
        if name.startswith("final_size")
    )
    conclusions = conclusions_on(graph, synthetic, trial.release)
    row: Row = {
        "degrees": _degree_gap(graph, synthetic),
        "clustering": max(closed),
        "communities": abs(unscored(graph)["modularity"] - unscored(synthetic)["modularity"]),
        "distances": behaviour.errors["path_length"],
        "mixing": _mixing_error(graph, synthetic, trial.release),
        "spreading": max(behaviour.errors["epidemic"], *final_sizes),
        "central": max(central),
        "behaviour": _unmatched_score(behaviour) if synthetic.households else behaviour.score,
        **_further_errors(graph, synthetic),
        **_conclusion_errors(graph, trial.release, *conclusions),
        **scores,
        "epidemic_floor": behaviour.original["epidemic_floor"],
        "conclusions": conclusions,
    }
    return row | {n: math.inf for n, t in topics_in(row).items() if not t.needs(trial.release)}


def _unmatched_score(behaviour: Utility) -> float:
    """With made-up households no node stands for a person, so ranks of nodes say nothing."""
    errors = (error for name, error in behaviour.errors.items() if not name.endswith("_rank"))
    return 1 - fmean(error for error in errors if not math.isnan(error))


def time_errors(trial: Trial, synthetic: Graph) -> Row:
    """Return the errors in the topics of a log. Its many rows vary little between samples."""
    courses = courses_of(*by_structure(trial, synthetic), trial.release)
    # Where each contact is a moment, any sample would have the right lengths.
    lasting = "lengths" if has_lengths(trial.graph) else "pauses"
    if courses is None:
        return dict.fromkeys(["rhythm", lasting, "gatherings", "outbreak"], math.inf)
    errors = timing_errors(*courses[1:])
    return {
        "rhythm": errors["rhythm"],
        lasting: max(errors["durations"], errors["gaps"]),
        "gatherings": abs(errors["gatherings"]),
        "outbreak": errors["outbreak"],
        "courses": courses,
    }


def mean_errors(rows: Sequence[Row]) -> Row:
    """Return the means of some rows of `topic_errors`. A NaN among them stays one."""
    return {name: fmean(row[name] for row in rows) for name in rows[0] if name not in _DETAILS}
