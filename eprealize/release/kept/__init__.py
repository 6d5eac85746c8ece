"""What a release may keep besides its counts, one module each.

`SUMMARIES` lists what `keep` takes. A summary is a few numbers about the whole graph, such as
`triangles`; or a grouping, such as `communities`; or a `Part` with a table of its own, such as
`weights`. Three parts are no choice of `keep`: the `sides` of a two-sided graph, the `groupings`
that hold the communities and the kept `attributes`, and the `households`.
"""

import math
from collections.abc import Collection, Iterable, Mapping

from eprealize.errors import InputError, one_of
from eprealize.graph.model import Graph
from eprealize.release.blur.noise import Noise
from eprealize.release.counts.base import Counts
from eprealize.release.kept import (
    assortativity,
    combinations,
    communities,
    components,
    reciprocity,
    spread,
    times,
    triangles,
    weights,
)
from eprealize.release.kept.groupings import Groupings
from eprealize.release.kept.households import Households
from eprealize.release.kept.part import Part
from eprealize.release.kept.sides import Sides

SUMMARIES = {
    "triangles": triangles.SUMMARY,
    "components": components.SUMMARY,
    "communities": communities.SUMMARY,
    "assortativity": assortativity.SUMMARY,
    "reciprocity": reciprocity.SUMMARY,
    "weights": weights.SUMMARY,
    "combinations": combinations.SUMMARY,
    "times": times.SUMMARY,
    "spread": spread.SUMMARY,
}
"""By the name that `keep` takes, which is also that of a summary's first number."""
OF_GROUPS = "combinations", "spread"
"""With these, each group is as it really is. The adviser keeps them whenever it blurs."""
NUMBERS = {name: number for kept in SUMMARIES.values() for name, number in kept.numbers.items()}


def chosen_keep(keep: Iterable[str]) -> tuple[str, ...]:
    """Return the checked names, each once and in a fixed order."""
    given = [keep] if isinstance(keep, str) else keep
    names = {one_of("keep", name, SUMMARIES) for name in given}
    names.update([implied for name in names for implied in SUMMARIES[name].implies])
    return tuple(name for name in SUMMARIES if name in names)


def less(keep: Iterable[str], dropped: str) -> tuple[str, ...]:
    """Return some summaries less one, and less those that cannot do without it."""
    return tuple(name for name in keep if dropped not in (name, *SUMMARIES[name].implies))


def usable(keep: Iterable[str], n_attributes: int, is_blurred: bool) -> tuple[str, ...]:
    """Return some summaries less those that lack the attributes or the blur that they need."""
    is_lacking = {"combinations": n_attributes < 2, "spread": not (n_attributes and is_blurred)}
    return tuple(name for name in keep if not is_lacking.get(name))


def parts_for(keep: Collection[str] = SUMMARIES) -> list[type[Part]]:
    """Return the kinds of part that a release may have, each after those that it builds on."""
    kept = [summary.part for name, summary in SUMMARIES.items() if name in keep and summary.part]
    return [Sides, Groupings, *kept, Households]


def summaries_for(graph: Graph) -> tuple[str, ...]:
    """Return the summaries that a graph has."""
    return tuple(name for name, summary in SUMMARIES.items() if summary.applies(graph))


def usual_summaries(graph: Graph) -> tuple[str, ...]:
    """Return those that the adviser may keep unless it is told."""
    return tuple(name for name in summaries_for(graph) if not SUMMARIES[name].is_on_request)


def checked_keep(graph: Graph, keep: Iterable[str]) -> tuple[str, ...]:
    """Return `chosen_keep`, or refuse a summary that the graph does not have."""
    for name in (names := chosen_keep(keep)):
        if name not in summaries_for(graph):
            raise InputError(f"Keeping {name} needs {SUMMARIES[name].needs}.")
    return names


def measured(graph: Graph, wanted: Collection[str]) -> dict[str, float]:
    """Return the graph's exact numbers for each summary that is in `wanted`."""
    return {
        number: value
        for name, summary in SUMMARIES.items()
        if name in wanted
        for number, value in zip(summary.numbers, summary.measure(graph), strict=True)
    }


def numbers_like(graph: Graph, kept: Collection[str]) -> dict[str, float]:
    """Return `kept_numbers` for just these names: a private release has no clustering."""
    return {name: value for name, value in kept_numbers(graph, kept).items() if name in kept}


def kept_numbers(graph: Graph, wanted: Collection[str]) -> dict[str, float]:
    """Return `measured` as a release holds it, less what the graph does not define."""
    return _published(measured(graph, wanted))


def told_numbers(graph: Graph, wanted: Collection[str], least: int) -> dict[str, float]:
    """Return `kept_numbers`, less those that would tell of fewer than `least` nodes."""
    return kept_numbers(graph, [n for n in wanted if not SUMMARIES[n].withholds(graph, least)])


def blurred_numbers(
    graph: Graph, wanted: Collection[str], counts: Counts, noise: Noise
) -> dict[str, float]:
    """Return `told_numbers` with noise."""
    values: dict[str, float] = {}
    for name in (name for name in SUMMARIES if name in wanted):
        if blur := SUMMARIES[name].blur:
            values |= zip(SUMMARIES[name].numbers, blur(graph, counts, noise), strict=True)
        else:
            exact = measured(graph, [name]).items()
            values |= {each: NUMBERS[each].blurred(value, graph, noise) for each, value in exact}
    return _published(values)


def _published(values: Mapping[str, float]) -> dict[str, float]:
    return {name: NUMBERS[name].published(v) for name, v in values.items() if not math.isnan(v)}
