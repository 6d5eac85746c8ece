"""What an owner must settle before anything leaves, and what their answers do."""

from collections.abc import Iterable
from dataclasses import replace

from eprealize.decision.judging import open_question, returned
from eprealize.decision.ledger import History, Ledger
from eprealize.privacy.earlier import Earlier
from eprealize.views.summaries import release_sentence
from pages.state.links import lacking
from pages.state.session import Session


def unsettled(session: Session) -> str:
    """Return the first question that holds all files back, or ""."""
    if question := open_question(session.runner, session.decision):
        return question
    if set(doubtful_names(session)) - set(session.choices.approval.names_checked):
        return "Check the names of those who are to be left out."
    if "without" in lacking(session):
        return "People were left out before the reload. Name them again on Load, or go on without."
    return ""


def doubtful_names(session: Session) -> tuple[str, ...]:
    """Return the names to leave out that match nobody, and those who withdrew and are back."""
    decision = session.decision
    return *decision.source.unmatched, *returned(session.graph, decision)


def answer_earlier(session: Session, had_earlier: bool) -> None:
    """Say whether there was an earlier release. After No, none is counted any longer."""
    trail = session.trail
    if not had_earlier:
        never_sent(session, [each for each in trail.sent if each in trail.earlier])
        trail.earlier, trail.lacks_record = (), False
        session.choose(roles_from=0, omits=tuple(set(session.choices.omits) - {"earlier"}))
    trail.had_earlier = had_earlier
    session.unapprove()


def answer_lacks_record(session: Session, is_lacking: bool) -> None:
    """Say whether there was an earlier release whose record cannot be had."""
    session.trail.lacks_record = is_lacking
    session.unapprove()


def add_earlier(session: Session, more: History) -> None:
    """Make the limits bind further releases, or refuse one that is about other people."""
    history = replace(session.history, sent=()).on(session.graph, more)
    session.trail.earlier, session.trail.had_earlier = history.releases, True
    session.note(history.ledger)
    session.unapprove()


def count_as_earlier(session: Session, sent: Iterable[Earlier]) -> None:
    """Make the limits bind some releases that were downloaded here."""
    add_earlier(session, History(tuple(sent)))


def never_sent(session: Session, downloaded: Iterable[Earlier]) -> None:
    """Take the owner's word that some downloaded releases went to nobody, and file it."""
    trail, gone = session.trail, list(downloaded)
    trail.sent = tuple(each for each in trail.sent if each not in gone)
    if trail.shared and any(each.release is trail.shared.verdict.release for each in gone):
        trail.shared = None
    words = (f"{each.date}: {release_sentence(each.release)}" for each in gone)
    session.note(Ledger(never_sent=tuple(words)))
