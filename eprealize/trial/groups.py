"""Ways to group a graph's nodes before refinement, by name."""

from collections.abc import Hashable, Sequence

from eprealize.errors import InputError, quoted
from eprealize.graph.households import COMPONENTS
from eprealize.graph.model import Graph
from eprealize.graph.structure import component_of

_ATTRIBUTE = "attribute:"


def groupings(graph: Graph) -> dict[str, str]:
    """Return the groupings that a graph offers, each with a title."""
    by_attribute = {_ATTRIBUTE + name: name for name in graph.attributes}
    return {COMPONENTS: "Connected components", **by_attribute}


def grouping_named(graph: Graph, name: str) -> str:
    """Return the grouping that a user means by an attribute's name, or by "components"."""
    for grouping in (name, _ATTRIBUTE + name):
        if grouping in groupings(graph):
            return grouping
    known = ", ".join(map(quoted, [COMPONENTS, *graph.attributes]))
    raise InputError(f"The nodes have no attribute {quoted(name)}; choose from {known}.")


def groups_of(graph: Graph, grouping: str) -> Sequence[Hashable]:
    """Return each node's group."""
    if grouping == COMPONENTS:
        return component_of(graph).tolist()
    values = graph.attributes[grouping.removeprefix(_ATTRIBUTE)]
    return [value if isinstance(value, Hashable) else repr(value) for value in values]
