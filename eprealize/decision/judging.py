"""The verdict on a decision. It speaks of the files that leave, and not of the release alone."""

from eprealize.decision.model import Decision
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, is_same_release
from eprealize.trial.assessment import Circumstances, Verdict, verdict_of
from eprealize.trial.jobs import JobRunner

_WAS_IT_SENT = "Another release of these people was downloaded. Say whether it was sent."
_NO_RECORD = (
    "Some of these people were in an earlier release. Give its record, or say that you cannot."
)


def verdict_on(runner: JobRunner, decision: Decision) -> Verdict:
    """Return the verdict, and measure now whatever the runner lacks for it."""
    question = open_question(runner, decision)
    circumstances = Circumstances(
        limits_bind=decision.limits_bind,
        has_names=decision.keep_labels,
        unmatched=decision.source.unmatched,
        returned=returned(runner.graph, decision),
        lacks_earlier=bool(question) or decision.approval.lacks_record,
        question=question,
        names_left=any(each.has_names for each in (*decision.recipe.earlier, *decision.sent)),
    )
    recipe, limits = decision.recipe, decision.limits
    return verdict_of(runner, recipe, decision.seed, limits, decision.audience, circumstances)


def open_question(runner: JobRunner, decision: Decision) -> str:
    """Return what the owner has yet to say about earlier releases, or ""."""
    approval = decision.approval
    if uncounted(runner, decision):
        return _WAS_IT_SENT
    if approval.had_earlier and not (decision.recipe.earlier or approval.lacks_record):
        return _NO_RECORD
    return ""


def uncounted(runner: JobRunner, decision: Decision) -> list[Earlier]:
    """Return the releases that have left, and are neither the decision's nor an earlier one."""
    if not decision.sent:
        return []
    counted = [runner.trial(decision.recipe).release]
    counted += [each.release for each in decision.recipe.earlier]
    return [
        sent
        for sent in decision.sent
        if not any(is_same_release(runner.graph, sent.release, each) for each in counted)
    ]


def returned(graph: Graph, decision: Decision) -> tuple[str, ...]:
    """Return the people who were left out of an earlier release, and are in this graph."""
    if not decision.ledger.withdrawn:
        return ()
    names = set(map(str, graph.labels))
    return tuple(name for name in decision.ledger.withdrawn if name in names)
