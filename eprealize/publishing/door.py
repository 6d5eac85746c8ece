"""The one check before anything that was made from an owner's graph leaves, and its record."""

import hashlib
from datetime import date

from eprealize.decision.ledger import Download, Ledger
from eprealize.decision.model import Approval, Decision
from eprealize.errors import InputError
from eprealize.graph.model import Graph, degrees
from eprealize.privacy.earlier import Earlier
from eprealize.release.model import Release
from eprealize.trial.assessment import Verdict, verdict_of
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
    return bool(verdict.broken) and decision.limits_bind and not decision.approval.beyond_limits


def cleared(runner: JobRunner, decision: Decision) -> Verdict:
    """Return the verdict if files may leave. Whatever has not been measured yet is measured now."""
    verdict = verdict_of(runner, decision.recipe, decision.seed, decision.limits, decision.audience)
    if is_blocked(decision, verdict):
        raise BeyondLimitsError(verdict)
    return verdict


def as_sent(graph: Graph, release: Release, approval: Approval) -> Earlier:
    """Return a release that leaves today, as later ones are checked against it."""
    exact = () if release.budget else tuple(degrees(graph).tolist())
    return Earlier(release, exact, date.today().isoformat(), approval.recipient, approval.purpose)


def recorded(
    decision: Decision, verdict: Verdict | None, name: str, content: bytes, *, is_release: bool
) -> Ledger:
    """Return the ledger after a file has left. Samples count as their release does."""
    entry = Download(
        date.today().isoformat(),
        name,
        hashlib.sha256(content).hexdigest(),
        setting_sentence(decision.recipe),
        bool(verdict and verdict.broken),
    )
    is_voided = is_release and not decision.recipe.budget
    return decision.ledger.merged(Ledger(downloads=(entry,), is_voided=is_voided))
