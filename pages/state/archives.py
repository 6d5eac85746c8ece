"""Which publication each of the two archives is made from, so that a record is of what left.

The first download freezes a publication. A change starts another, but until the files of that one
have been downloaded, the record stays that of the files that were.
"""

from eprealize.privacy.earlier import Earlier, is_same_release
from eprealize.publishing.door import as_sent, with_sending
from eprealize.publishing.publication import Publication
from pages.state.session import Session


def to_share(session: Session) -> Publication:
    """Return the publication of the current choices."""
    trail, decision = session.trail, session.decision
    # A record that came first has the checksums already.
    if trail.recorded and not trail.shared and trail.recorded.is_of(decision):
        return trail.recorded.updated(decision)
    return Publication.of(session.runner, decision)


def to_record(session: Session) -> Publication:
    """Return the publication whose files have left, or if none have, that of the choices."""
    if shared := session.trail.shared:
        return shared.updated(session.decision)
    return to_share(session)


def note_shared(session: Session, publication: Publication) -> None:
    """Take note that the files to share were downloaded."""
    trail = session.trail
    trail.shared = publication
    trail.sent = with_sending(session.graph, trail.sent, publication.sending)


def note_recorded(session: Session, publication: Publication) -> None:
    """Take note that the record was downloaded. It may name a recipient for the first time."""
    session.trail.recorded = publication
    if session.trail.shared:
        note_shared(session, publication)


def sendings(session: Session) -> list[Earlier]:
    """Return each time that the current release has left, or else the sending that is planned."""
    decision, release = session.decision, session.release
    left = [each for each in decision.sent if is_same_release(session.graph, each.release, release)]
    return left or [as_sent(session.graph, release, decision, day="")]


def record_refusal(session: Session) -> str:
    """Return why there can be no true record yet, or ""."""
    if session.trail.left_before and not session.trail.shared:
        return (
            "Which files left before the reload is not known here. Download what to share first, "
            "and send those."
        )
    return ""


def record_remark(session: Session) -> str:
    """Return what the owner must know to file the right record, or ""."""
    shared, recorded, decision = session.trail.shared, session.trail.recorded, session.decision
    if shared and not shared.is_of(decision):
        return (
            "You have changed something since the last download. This is still the record of the "
            "files that you downloaded. The new files get theirs once you download them."
        )
    if recorded and not recorded.is_of(decision):
        return "The record that you downloaded is of other files. Download it again."
    return ""
