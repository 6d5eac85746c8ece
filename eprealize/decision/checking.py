"""Why a decision is refused. Each rule stands here once, for Python, the commands and the pages."""

from eprealize.decision.draws import WHY_NODES, node_list
from eprealize.decision.model import MOST_SHARED, Choices, Decision
from eprealize.errors import InputError, number_between, one_of, quoted, whole_number
from eprealize.formats.writing import WRITABLE
from eprealize.graph.model import Graph
from eprealize.privacy.limits import AUDIENCES, LIMITS, risk_limits
from eprealize.release.kept import checked_keep
from eprealize.release.kept.combinations import NEEDS_TWO
from eprealize.release.kept.spread import NEEDS_BLUR
from eprealize.release.making import check_crowd, check_households, kept_values
from eprealize.trial.recipe import Recipe

NO_FORMAT = "Choose at least one format for the samples."
DEALT_NEED_PSEUDONYMS = (
    "Real labels cannot be kept together with attributes: samples get their values at random, "
    "which beside real names would be false statements about people."
)


def check_decision(decision: Decision, graph: Graph) -> None:
    """Refuse a decision whose files cannot be made, or would say something false."""
    recipe, approval = decision.recipe, decision.approval
    check_values(decision)
    check_recipe(recipe, graph)
    if not decision.formats:
        raise InputError(NO_FORMAT)
    if decision.keep_labels and recipe.deals_values:
        raise InputError(DEALT_NEED_PSEUDONYMS)
    is_listed = node_list(decision.source, approval.nodes_declared_public)
    if recipe.exactness.has_guarantee and not is_listed:
        raise InputError(
            f"{WHY_NODES} Give a table of all nodes, under the header id, or declare the list "
            "public: with --public-nodes, or public_nodes=True in Python."
        )


def check_values(decision: Decision) -> None:
    """Refuse a value that no decision can have. That needs no graph, so it checks a file too."""
    if decision.audience is not None:
        one_of("audience", decision.audience, AUDIENCES)
    risk_limits(**{one_of("A limit", name, LIMITS): most for name, most in decision.limits.items()})
    if whole_number("count", decision.count, 1) > MOST_SHARED:
        raise InputError(f"count can be at most {MOST_SHARED:,}.")
    whole_number("seed", decision.seed)
    for name in decision.formats:
        one_of("formats", name, WRITABLE)
    typed = {
        name: getattr(decision.approval, name) for name in ("recipient", "purpose", "approver")
    }
    for name, text in (typed | vars(decision.description)).items():
        if not isinstance(text, str):
            raise InputError(f"{name} must be text, not {quoted(text)}.")


def check_recipe(recipe: Recipe, graph: Graph) -> None:
    """Refuse a setting that the graph does not allow, before any work is done on it."""
    if recipe.given:
        return
    checked_keep(graph, recipe.keep)
    kept_values(graph, recipe.attributes)
    if "combinations" in recipe.keep and len(recipe.attributes) < 2:
        raise InputError(NEEDS_TWO)
    if "spread" in recipe.keep and not (recipe.blur and recipe.attributes):
        raise InputError(NEEDS_BLUR)
    if recipe.has_crowds:
        check_crowd(graph, recipe.crowd)
    if recipe.households:
        check_households(graph, recipe.households, recipe.attributes)
    if recipe.blur and recipe.roles_from:
        raise InputError(
            "A blurred release forms its own crowds: those of an earlier one would tell which of "
            "them has lost someone. Give a tolerance in place of --roles-from."
        )


def check_spent(choices: Choices) -> None:
    """Refuse a spent budget that is no amount, or that comes with an ordinary release."""
    name = "The budget that was spent before (spent, --spent)"
    if number_between(name, choices.spent, 0) and not choices.recipe.exactness.has_guarantee:
        raise InputError(f"{name} goes with a private release, and this is an ordinary one.")
