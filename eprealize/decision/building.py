"""The one way from an owner's choices to a decision, and the way back."""

from dataclasses import replace

from eprealize.decision.checking import check_decision, check_spent
from eprealize.decision.fingerprint import fingerprint_of
from eprealize.decision.ledger import History, Ledger
from eprealize.decision.model import Approval, Choices, Decision
from eprealize.errors import InputError
from eprealize.formats.source import source_of
from eprealize.graph.model import Graph
from eprealize.privacy.limits import ADJUSTABLE, crowd_for, limits_for


def decide(
    graph: Graph,
    choices: Choices,
    history: History | None = None,
    *,
    audience_sets_crowd: bool = False,
    limits_bind_private: bool = False,
) -> Decision:
    """Return the decision for some choices, or raise `InputError` if it could not be published.

    Args:
        graph: The original.
        choices: What its owner asks for.
        history: What has left before.
        audience_sets_crowd: An audience brings its limit on the smallest crowd. That is so in the
            dashboard; scripts were released without it.
        limits_bind_private: Limits hold back a private release too, though that voids its
            guarantee. The commands were released so.
    """
    check_spent(choices)
    decision = drafted(graph, choices, history, audience_sets_crowd, limits_bind_private)
    check_decision(decision, graph)
    return decision


def drafted(
    graph: Graph,
    choices: Choices,
    history: History | None = None,
    audience_sets_crowd: bool = False,
    limits_bind_private: bool = False,
) -> Decision:
    """Return what `decide` would, unchecked: a page must show a decision while it is being made."""
    history, approval = history or History(), choices.approval
    recipe = choices.recipe.with_crowd(crowd_for(choices.audience, choices.limits))
    source = source_of(graph)
    ledger = history.ledger.merged(Ledger(choices.spent, withdrawn=source.left_out))
    if recipe.given and recipe.budget:
        ledger = ledger.after_opening(recipe.given)
    return Decision(
        source=source,
        fingerprint=fingerprint_of(graph),
        recipe=replace(recipe, earlier=history.releases),
        audience=choices.audience,
        limits=limits_for(graph, choices.audience, choices.limits, audience_sets_crowd),
        limits_bind=limits_bind_private or not recipe.exactness.has_guarantee,
        count=choices.count,
        seed=choices.seed,
        formats=tuple(dict.fromkeys(choices.formats)),
        keep_labels=choices.keep_labels,
        approval=replace(approval, had_earlier=approval.had_earlier or bool(history.releases)),
        description=choices.description,
        ledger=ledger,
        sent=tuple(each for each in history.sent if each not in history.releases),
    )


def choices_of(graph: Graph, decision: Decision, audience_sets_crowd: bool = False) -> Choices:
    """Return the choices from which `decide` makes this decision, given its history."""
    suggested = limits_for(graph, decision.audience, {}, audience_sets_crowd)
    own = {name: decision.limits.get(name) for name in ADJUSTABLE}
    return Choices(
        recipe=replace(decision.recipe, earlier=()),
        audience=decision.audience,
        limits={name: bound for name, bound in own.items() if bound != suggested.get(name)},
        count=decision.count,
        seed=decision.seed,
        formats=decision.formats,
        keep_labels=decision.keep_labels,
        approval=decision.approval,
        description=decision.description,
    )


def renewed(graph: Graph, before: Graph, filed: Decision) -> tuple[Choices, History]:
    """Return a filed decision's choices for a graph that some have left, and all that has left.

    Limits that were our suggestion for the graph `before` become our suggestion for this one.
    """
    if filed.recipe.budget or filed.recipe.epsilon is None:
        raise InputError("That record's setting cannot be used again; give it as an earlier one.")
    approval = Approval(filed.approval.recipient, filed.approval.purpose)
    choices = replace(
        choices_of(before, filed),
        recipe=replace(filed.recipe, given=None, earlier=()),
        approval=replace(approval, lacks_record=filed.approval.lacks_record),
    )
    return choices, History((*filed.recipe.earlier, *filed.sent), filed.ledger).on(graph)
