"""Showing a user's file: which choices it takes over, and which releases then count against it."""

from eprealize.decision.fingerprint import fingerprint_of
from eprealize.graph.model import Graph
from eprealize.release.kept import summaries_for
from eprealize.trial.model import chosen_seed
from pages.state.graphs import OpenGraph
from pages.state.links import is_graph_of
from pages.state.questions import count_as_earlier
from pages.state.session import Session
from pages.state.view import OWN_FILE, View

_READ_TO_BE_KEPT = {"weights", "reciprocity", "times"}
_COUNTED = (
    "These people were in an earlier release, so your limits now bind both together. If it was "
    "never sent, answer No on Advice or Publish."
)


def open_own(session: Session, source: OpenGraph, is_same_file: bool) -> None:
    """Show a user's file. It keeps the settings only if they were made for it."""
    before = session.own if session.own and not session.own.runner.received else None
    if session.own:
        session.own.runner.want([])
    session.own = source
    session.choose(graph=OWN_FILE)
    session.choose(given=None)
    session.unapprove()
    if before and not is_same_file:
        _start_afresh(session)
    if source.runner.received:  # a link's choices go on waiting for the graph that they are for
        if session.choices.seed == View().seed:
            session.choose(seed=chosen_seed(None))  # or the samples would be those that were sent
        return
    graph = source.runner.graph
    source.trail = session.trails.of(graph, OWN_FILE)
    if before or not _follows_link(session, graph):
        had = summaries_for(before.runner.graph) if before and is_same_file else ()
        new = _READ_TO_BE_KEPT.intersection(summaries_for(graph)).difference(had)
        session.choose(keep=(*session.choices.recipe.keep, *new))
    if before:
        _count_what_left(session, before, is_same_file)


def _start_afresh(session: Session) -> None:
    session.choose(**View().by_graph, content="", omits=())


def _follows_link(session: Session, graph: Graph) -> bool:
    """Tell whether the session's link was made for this very graph. One for another is dropped."""
    view = session.choices
    if not view.content and view.check is None:
        return False
    session.choose(check=None)
    if is_graph_of(view, graph):
        return True
    _start_afresh(session)
    session.notices.append("The link was made for another graph, so its setting is not used.")
    return False


def _count_what_left(session: Session, before: OpenGraph, is_same_file: bool) -> None:
    """Once the people or their links differ, what was sent of them is an earlier release."""
    if before.trail is not session.trail:
        if before.trail.earlier or before.trail.sent:
            session.notices.append("If this file has the same people, give the earlier records.")
        return
    graph, known = session.graph, before.runner.graph
    if is_same_file and known.labels == graph.labels:
        return
    if fingerprint_of(known).edges != fingerprint_of(graph).edges:
        session.trail.in_use = None  # it was drawn from the other edges
    if sent := session.decision.sent:
        count_as_earlier(session, sent)
        session.notices.append(_COUNTED)
