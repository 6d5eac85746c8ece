"""How a link knows a user's graph again, and what it has to leave out."""

from dataclasses import replace

from eprealize.decision.fingerprint import ties_digest, whole_digest
from eprealize.formats.report import ReadOptions
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph, degrees, has_log, undirected
from eprealize.trial.groups import COMPONENTS
from eprealize.trial.recipe import Recipe
from pages.state.choices import CHECKS, OWN_FILE, Choices

_DIGITS = 4  # enough to notice another file, and too few to confirm a guess at this one


def content_of(graph: Graph) -> str:
    """Return short checksums of a graph's ties, and of all of it."""
    return ties_digest(graph)[:_DIGITS] + whole_digest(graph)[:_DIGITS]


def is_graph_of(linked: Choices, graph: Graph) -> bool:
    """Tell whether a graph has the ties that a link was made for."""
    if linked.content:
        return linked.content[:_DIGITS] == content_of(graph)[:_DIGITS]
    by_counts = undirected(graph).n_edges * 1009 + int((degrees(graph) > 0).sum())
    return linked.check == by_counts % CHECKS


def omitted(graph: Graph, recipe: Recipe, choices: Choices) -> list[str]:
    """Return what is set that a link cannot carry, by its name in `OMISSIONS`."""
    is_set = {"release": recipe.given is not None, "earlier": bool(recipe.earlier)}
    if choices.graph == OWN_FILE:
        source = source_of(graph)
        is_set |= {
            "nodes": source.nodes is not None,
            "directions": graph.directed,
            "weights": graph.weights is not None,
            "reading": replace(source.options, directed=False, weight=None, without=(), time=None)
            != ReadOptions(),
            "times": has_log(graph),
            "without": bool(source.options.without),
            "attributes": bool(recipe.attributes),
            "groups": recipe.groups not in ("", COMPONENTS),
            "labels": choices.keep_labels,
        }
    return [name for name in is_set if is_set[name]]
