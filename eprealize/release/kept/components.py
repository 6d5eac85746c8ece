"""How the graph falls apart: the number of components, and the size of the largest."""

from eprealize.graph.structure import components_and_largest
from eprealize.release.kept.base import Number, Summary
from eprealize.wording import Term

_COUNT = Term("Components", "Parts of the graph with no edge between them.")
_LARGEST = Term("Largest component", "The number of nodes in the largest part.")

SUMMARY = Summary(
    {
        "components": Number(_COUNT, lambda n: (1, n)),
        "largest_component": Number(_LARGEST, lambda n: (1, n)),
    },
    components_and_largest,
)
