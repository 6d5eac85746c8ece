"""Releases that a session has seen leave, so that a later one is not checked as the first."""

from collections.abc import Iterable

from eprealize.decision.ledger import History
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, aligned_to, besides
from pages.state.session import OpenGraph, Session

_SAME_PEOPLE = 0.9  # of the names in either file; two strangers may both number theirs from 1
_COUNTED = (
    "These people were in an earlier release, so your limits now bind both together. If it was "
    "never sent, answer No on Advice or Publish."
)


def uncounted(session: Session) -> list[Earlier]:
    """Return the releases that have left, and are neither the current one nor an earlier one."""
    graph, source = session.graph, session.source

    def is_new(sent: Earlier) -> bool:
        release = aligned_to(graph, sent.release).release
        return all(besides(graph, release, [known]) for known in source.earlier.releases)

    return list(filter(is_new, besides(graph, session.release, source.sent)))


def count_as_earlier(session: Session, sent: Iterable[Earlier]) -> None:
    """Make the limits bind these too."""
    session.source.had_earlier = True
    session.set_earlier(session.source.earlier.on(session.graph, History(tuple(sent))))


def carry_over(session: Session, before: OpenGraph, is_same_file: bool) -> None:
    """Pass on what left the graph that was open before, if the new one has the same people."""
    source, graph, known = session.source, session.graph, before.runner.graph
    if not session.has_original:
        return
    if not (is_same_file or _share_of_names(known, graph) >= _SAME_PEOPLE):
        if before.earlier.releases or before.sent:
            session.notices.append("If this file has the same people, give the earlier records.")
        return
    source.had_earlier, source.earlier = before.had_earlier, before.earlier
    source.sent = [each for each in before.sent if aligned_to(graph, each.release).n_shared]
    if source.sent and not (is_same_file and known.labels == graph.labels):
        count_as_earlier(session, source.sent)
        source.sent = []
        source.approve(approver="")
        session.notices.append(_COUNTED)


def _share_of_names(first: Graph, second: Graph) -> float:
    ours, theirs = set(first.labels), set(second.labels)
    return len(ours & theirs) / len(ours | theirs)
