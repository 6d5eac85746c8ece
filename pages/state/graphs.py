"""The graphs that a visitor has open, and the setting that their choices give on one."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from eprealize.advice.advising import Advising
from eprealize.datasets.bundled import DATASETS, load_dataset
from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.errors import InputError
from eprealize.formats.report import ImportReport
from eprealize.graph.households import homes_of
from eprealize.graph.model import Graph
from eprealize.partition.finding import epsilon_at
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.limits import crowd_for
from eprealize.release.kept import summaries_for, usable
from eprealize.release.kept.attributes import Values, tried
from eprealize.release.kept.households import attribute_for
from eprealize.trial.groups import groupings
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views.held import Held
from eprealize.views.looks import Looks
from pages.state.trails import Trail
from pages.state.view import View

TITLES = {name: dataset.title for name, dataset in DATASETS.items()} | FAMILIES


@dataclass
class OpenGraph:
    """An open graph, or a release that someone sent, with all that was worked out from it.

    Attributes:
        title: For a file, this is the user's text.
        report: How its file was understood.
        data_sheet: That which came with a release.
        advising: The last search for advice.
        trail: What has left. A release that was sent to us keeps an empty one.
        person: The node that is picked.
        held: What was last worked out about a picked node, by what was asked.
    """

    title: str
    runner: JobRunner
    report: ImportReport | None = None
    data_sheet: str = ""
    advising: Advising | None = None
    trail: Trail = field(default_factory=lambda: Trail(""))
    person: int | None = None
    held: dict[Hashable, list[Held]] = field(default_factory=dict)

    @cached_property
    def looks(self) -> Looks:
        """The colours and shapes of its roles."""
        return Looks(self.runner)


@lru_cache(8)
def public_graph(name: str, n: int, seed: int) -> Graph:
    """Return a data set or a random graph. All visitors share these."""
    return random_graph(name, n, seed) if name in FAMILIES else load_dataset(name)


def households_on(graph: Graph, view: View) -> str:
    """Return the column that is chosen as households, if it gives any on this graph."""
    try:
        homes_of(graph, view.recipe.households)
    except InputError:
        return ""
    return view.recipe.households


def setting_on(graph: Graph, view: View, earlier: tuple[Earlier, ...]) -> Recipe:
    """Return the recipe that a view gives on a graph.

    Choices outlast a change of graph, so some may not apply to this one. They are left out here,
    and the controls show what remains.
    """
    recipe = replace(view.recipe, earlier=earlier)
    if recipe.roles_from > len(earlier):  # as after a reload
        recipe = replace(recipe, roles_from=0)
    if recipe.given:
        return recipe
    recipe = replace(recipe, households=households_on(graph, view))
    recipe = recipe.with_crowd(crowd_for(view.audience, view.limits))
    attributes = [
        choice
        for choice in recipe.attributes
        if isinstance(found := tried(graph, choice), Values)
        and found.attribute != attribute_for(recipe.households)
    ]
    keep = [name for name in recipe.keep if name in summaries_for(graph)]
    epsilon = recipe.epsilon if view.percentile is None else epsilon_at(graph, view.percentile)
    return replace(
        recipe,
        epsilon=epsilon or 0,
        groups=recipe.groups if recipe.groups in groupings(graph) else "",
        keep=usable(keep, len(attributes), recipe.blur),
        attributes=tuple(attributes),
    )
