"""Releases with noise as an owner gets them: drawn anew, or opened again without a new draw."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from eprealize.differential.making import check_plain, private_release
from eprealize.errors import InputError
from eprealize.formats.source import Source
from eprealize.graph.households import COMPONENTS
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier, is_same_release
from eprealize.privacy.scoring import in_order_of
from eprealize.progress import steps
from eprealize.release.blurring import drawn_for
from eprealize.release.model import Release
from eprealize.trial.groups import groups_of
from eprealize.trial.jobs import JobRunner
from eprealize.trial.methods import DEGREES_ONLY
from eprealize.trial.model import Row, Trial, scored
from eprealize.trial.recipe import Recipe

TRIED = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)
NO_ATTRIBUTES = (
    "A private release cannot keep attributes: its noise hides edges, and would not hide anyone's "
    "value."
)
NODES_BY_WORD = (
    "The user declared that the list of nodes is public, and does not follow from the edges."
)
WHY_NODES = (
    "A private release lists the nodes exactly, and a list that is taken from the edges tells who "
    "has one."
)


def node_list(source: Source, nodes_declared_public: bool) -> str:
    """Return why a graph's nodes may be released exactly, or "" if they may not."""
    if source.public:
        return "The graph is a public one."
    if source.has_node_list:
        return "A node table lists every node, whatever the edges are."
    return NODES_BY_WORD if nodes_declared_public else ""


def new_draw(graph: Graph, budget: float, groups: str = "") -> Release:
    """Spend a budget. `groups` is a grouping by an attribute that the user calls public."""
    if groups == COMPONENTS:
        raise InputError("Components come from the edges, so they cannot be public groups.")
    return private_release(graph, budget, groups=groups_of(graph, groups) if groups else None)


def stored_draw(graph: Graph, stored: Release, key: Key | None) -> Release:
    """Return a release that was drawn before, under the graph's labels."""
    if not stored.budget:
        raise InputError("That release is an ordinary one, with no budget.")
    check_plain(graph)
    return in_order_of(graph, stored, key)


def as_drawn_before(runner: JobRunner, recipe: Recipe, left: Iterable[Earlier]) -> Recipe:
    """Return a recipe with the blurred release that has left for its data and setting, if any."""
    if not recipe.exactness.is_blurred:
        return recipe
    graph, release = runner.graph, runner.trial(recipe).release
    for each in left:
        has_same_key = each.drawn_for and each.drawn_for == drawn_for(release)
        if has_same_key or is_same_release(graph, release, each.release):
            return replace(recipe, given=in_order_of(graph, each.release, None))
    return recipe


def budget_rows(public: Graph, budgets: Sequence[float]) -> Iterator[Row]:
    """Yield the figures of one draw for each budget, and then those of the exact degrees."""
    for budget in steps([*budgets, None], len(budgets) + 1, "Trying budgets"):
        recipe = Recipe(given=private_release(public, budget)) if budget else DEGREES_ONLY
        trial = Trial(public, recipe)
        yield {"budget": budget, **scored(trial, next(trial.samples(1, 1)))}
