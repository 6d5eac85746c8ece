"""What a recipient can study with the samples: one error for each topic, and a verdict on it."""

import math
from collections.abc import Callable, Mapping
from statistics import fmean
from typing import NamedTuple

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph, at_nodes, inverse, renumbered, undirected
from eprealize.graph.structure import mutual_pairs
from eprealize.memo import memoized
from eprealize.partition.refinement import structural_ranks
from eprealize.privacy.overlap import edge_overlap
from eprealize.release.kept.grouping import dealt_groups, misplaced_share, mixing_table
from eprealize.release.model import Release, counts_of, groupings_of, node_classes
from eprealize.trial.model import Row, Trial
from eprealize.utility.behaviour import compare_behaviour
from eprealize.utility.epidemics import weighted_like
from eprealize.utility.scalars import relative_error, scalars
from eprealize.utility.score import compare
from eprealize.utility.unscored import unscored


class Topic(NamedTuple):
    """An error up to `good` earns a yes, and one up to `rough` a roughly."""

    name: str
    error: str  # what is measured
    good: float
    rough: float
    is_aimed_at: Callable[[Release], bool] = lambda _: False

    def verdict(self, error: float) -> str:
        """Return "Yes", "Roughly" or "No", or nothing if there was nothing to measure."""
        if math.isnan(error):
            return ""
        return "Yes" if error <= self.good else "Roughly" if error <= self.rough else "No"


TOPICS = {
    "degrees": Topic(
        "Numbers of contacts (degrees)", "Largest gap between the distributions", 0.02, 0.10,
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
        lambda release: bool(release.attributes),
    ),
    "spreading": Topic("Spreading", "Area between the epidemic curves", 0.12, 0.30),
    "central": Topic("Who is central", "1 minus the rank correlation", 0.10, 0.30),
    "directions": Topic(
        "Returned ties", "Gap in the share of mutual edges", 0.02, 0.10,
        lambda release: "reciprocity" in release.kept,
    ),
    "strengths": Topic(
        "Weights", "Relative error of the nodes' strengths", 0.10, 0.25,
        lambda release: release.weighted,
    ),
}  # fmt: skip


LEAST_SCORE = 0.8
"""Samples whose utility and behaviour average less are of little use."""


def is_useful(row: Mapping[str, float]) -> bool:
    """Tell whether samples are worth having, by those of the two scores that were measured."""
    return mean_score(row) >= LEAST_SCORE


def mean_score(row: Mapping[str, float]) -> float:
    """Return the mean of utility and behaviour."""
    return fmean(row[name] for name in ("utility", "behaviour") if name in row)


def topics_in(row: Mapping[str, float]) -> dict[str, Topic]:
    """Return the topics that a row of `topic_errors` has: some need directions or weights."""
    return {name: topic for name, topic in TOPICS.items() if name in row}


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
        ours, theirs = (at_nodes(g, g.weights) for g in (graph, weighted_like(graph, synthetic)))
        errors["strengths"] = float(np.abs(ours - theirs).sum() / (ours.sum() or 1))
    return errors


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


def topic_errors(trial: Trial, synthetic: Graph) -> Row:
    """Return one sample's error in each of `TOPICS`, and its scores. The worse of two counts."""
    scores = {
        "utility": compare(trial.graph, synthetic).score,
        "overlap": edge_overlap(trial.graph, synthetic),
    }
    graph, synthetic = by_structure(trial, synthetic)
    behaviour = compare_behaviour(graph, synthetic)
    closed = [
        relative_error(scalars(graph)[n], scalars(synthetic)[n])
        for n in ("triangles", "clustering")
    ]
    mixings = [
        misplaced_share(
            mixing_table(
                undirected(synthetic).edges, dealt_groups(kept, synthetic), len(kept.values)
            ),
            kept.mixing,
        )
        for kept in groupings_of(trial.release)
        if kept.attribute is not None
    ]
    ranks = [behaviour.errors[f"{name}_rank"] for name in ("eigenvector", "betweenness")]
    return {
        "degrees": _degree_gap(graph, synthetic),
        "clustering": max(closed),
        "communities": abs(unscored(graph)["modularity"] - unscored(synthetic)["modularity"]),
        "distances": behaviour.errors["path_length"],
        "mixing": max(mixings, default=math.nan),
        "spreading": behaviour.errors["epidemic"],
        "central": float(np.fmax.reduce(ranks)),
        "behaviour": behaviour.score,
        **_further_errors(graph, synthetic),
        **scores,
        "epidemic_floor": behaviour.original["epidemic_floor"],
    }
