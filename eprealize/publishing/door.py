"""The one check before anything that was made from an owner's graph leaves, and its record."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from eprealize.decision.judging import verdict_on
from eprealize.decision.ledger import Download, Ledger
from eprealize.decision.model import Decision
from eprealize.errors import InputError
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, is_same_sending
from eprealize.release.model import Release
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.views.advice import setting_sentence
from eprealize.views.verdict import opening


class BeyondLimitsError(InputError):
    """A limit fails, and the owner has not decided to go beyond it."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(f"{opening(verdict)}, so nothing was made.")
        self.verdict = verdict


def is_blocked(decision: Decision, verdict: Verdict) -> bool:
    """Tell whether a verdict keeps a decision's files from leaving."""
    if verdict.circumstances.question:  # no decision to go beyond the limits answers that
        return True
    return bool(verdict.broken) and decision.limits_bind and not decision.approval.beyond_limits


def cleared(runner: JobRunner, decision: Decision) -> Verdict:
    """Return the verdict if files may leave. Whatever has not been measured yet is measured now."""
    verdict = verdict_on(runner, decision)
    if question := verdict.circumstances.question:
        raise InputError(f"{question} Until then, nothing is made.")
    if is_blocked(decision, verdict):
        raise BeyondLimitsError(verdict)
    return verdict


def today() -> str:
    """Return the date, as records give it."""
    return date.today().isoformat()


def as_sent(graph: Graph, release: Release, decision: Decision, day: str) -> Earlier:
    """Return a release that leaves on some day, as later ones are checked against it."""
    said = decision.approval
    sent = Earlier.of(graph, release, day, said.recipient, said.purpose)
    return replace(sent, has_names=decision.keep_labels)


def with_sending(graph: Graph, sent: Iterable[Earlier], new: Earlier) -> tuple[Earlier, ...]:
    """Return some sendings and one more, which replaces any that it repeats or just fills in."""
    return *(old for old in sent if not is_same_sending(graph, old, new)), new


def recorded(
    decision: Decision, is_beyond: bool, name: str, content: bytes, day: str, *, is_release: bool
) -> Ledger:
    """Return the ledger after a file has left. Samples count as their release does."""
    digest, setting = hashlib.sha256(content).hexdigest(), setting_sentence(decision.recipe)
    entry = Download(day, name, digest, setting, is_beyond)
    is_voided = is_release and not decision.recipe.exactness.has_guarantee
    return decision.ledger.merged(Ledger(downloads=(entry,), is_voided=is_voided))
