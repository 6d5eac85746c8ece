"""The link to a view: how it knows a user's graph again, and what it has to leave out."""

from dataclasses import replace

from eprealize.decision.fingerprint import ties_digest, whole_digest
from eprealize.decision.ledger import Ledger
from eprealize.formats.report import ReadOptions
from eprealize.formats.source import source_of
from eprealize.graph.households import COMPONENTS
from eprealize.graph.model import Graph, degrees, has_log, undirected
from pages.state.session import Session
from pages.state.view import CHECKS, OWN_FILE, View

_DIGITS = 4  # enough to notice another file, and too few to confirm a guess at this one


def content_of(graph: Graph) -> str:
    """Return short checksums of a graph's ties, and of all of it."""
    return ties_digest(graph)[:_DIGITS] + whole_digest(graph)[:_DIGITS]


def is_graph_of(linked: View, graph: Graph) -> bool:
    """Tell whether a graph has the ties that a link was made for."""
    if linked.content:
        return linked.content[:_DIGITS] == content_of(graph)[:_DIGITS]
    by_counts = undirected(graph).n_edges * 1009 + int((degrees(graph) > 0).sum())
    return linked.check == by_counts % CHECKS


def query_of(session: Session) -> dict[str, str]:
    """Return the URL parameters that bring a view back, as far as a link can."""
    view, trails = session.choices, session.trails
    draws, spent = trails.as_text(), trails.linked.get("", Ledger()).earlier
    omits = tuple(dict.fromkeys([*view.omits, *omitted(session)]))
    content = view.content or (content_of(session.own.runner.graph) if session.own else "")
    # A checksum tells of the edges, and would confirm a guess at who was left out.
    if view.graph != OWN_FILE or view.budget or draws or spent or "without" in omits:
        view, content = replace(view, check=None), ""
    view = replace(view, content=content, draws=draws, spent=spent, omits=omits)
    return replace(view, left=trails.names_left()).to_query()


def omitted(session: Session) -> list[str]:
    """Return what is set that a link cannot carry, by its name in `OMISSIONS`."""
    view = session.choices
    # A public graph may still have to be downloaded.
    is_open = session.own if view.graph == OWN_FILE else view.graph_key in session.public
    if not is_open or not session.has_original:
        return []
    graph, recipe = session.graph, session.recipe
    is_set = {"release": recipe.given is not None, "earlier": bool(recipe.earlier)}
    if view.graph == OWN_FILE:
        source = source_of(graph)
        corrected = replace(source.options, directed=False, weight=None, without=(), time=None)
        is_set |= {
            "nodes": source.nodes is not None,
            "directions": graph.directed,
            "weights": graph.weights is not None,
            "reading": corrected != ReadOptions(),
            "times": has_log(graph),
            "without": bool(source.options.without),
            "attributes": bool(recipe.attributes),
            "groups": recipe.groups not in ("", COMPONENTS),
            "households": bool(recipe.households),
            "labels": view.keep_labels,
        }
    return [name for name in is_set if is_set[name]]


def lacking(session: Session) -> list[str]:
    """Return what the link that was opened left out, and has not been set again."""
    set_again = omitted(session)
    return [name for name in session.choices.omits if name not in set_again]


def is_read_otherwise(session: Session) -> bool:
    """Tell whether the file has the link's ties, but other directions, weights or attributes."""
    linked = session.choices.content
    return bool(linked) and session.is_guarded and linked != content_of(session.graph)
