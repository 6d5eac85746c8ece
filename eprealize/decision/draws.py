"""Private releases as an owner gets them: drawn anew, or opened again without spending more."""

from collections.abc import Iterator, Sequence

from eprealize.differential.making import check_plain, private_release
from eprealize.errors import InputError
from eprealize.formats.source import Source
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.privacy.scoring import in_order_of
from eprealize.progress import steps
from eprealize.release.model import Release
from eprealize.trial.groups import COMPONENTS, groups_of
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


def budget_rows(public: Graph, budgets: Sequence[float]) -> Iterator[Row]:
    """Yield the figures of one draw for each budget, and then those of the exact degrees."""
    for budget in steps([*budgets, None], len(budgets) + 1, "Trying budgets"):
        recipe = Recipe(given=private_release(public, budget)) if budget else DEGREES_ONLY
        trial = Trial(public, recipe)
        yield {"budget": budget, **scored(trial, next(trial.samples(1, 1)))}
