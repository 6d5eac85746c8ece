"""Many settings on one graph, as one table."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import pandas as pd

from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph.model import Graph, check_graph
from eprealize.partition.crowding import CROWD
from eprealize.partition.finding import epsilon_at, whole_tolerance
from eprealize.partition.initial import Groups, initial_blocks
from eprealize.release.kept import checked_keep, chosen_keep
from eprealize.release.kept.attributes import parsed_choice
from eprealize.trial.groups import grouping_named
from eprealize.trial.methods import METHODS, method_name, method_of, varied
from eprealize.trial.model import Row, Trial, chosen_seed, scored
from eprealize.trial.parallel import Scheduler, in_parallel
from eprealize.trial.recipe import Recipe

Item = TypeVar("Item")

PERCENTILES = (0, 25, 50, 75, 100)


class Point(NamedTuple):
    """A setting of a sweep, with the percentile that gave its tolerance, if one did."""

    recipe: Recipe
    percentile: float | None = None


def sweep(
    graph: Graph,
    *,
    epsilons: Iterable[float] | None = None,
    percentiles: Iterable[float] | None = None,
    methods: Iterable[str] = ("profile", "quotient"),
    count: int = 10,
    seed: int | None = None,
    scheduler: Scheduler = None,
    selector: str = "balanced",
    keep: Iterable[str] = (),
    initial: Groups | None = None,
    min_block: int = 1,
    attributes: Iterable[str] = (),
    crowd: int = CROWD,
) -> pd.DataFrame:
    """Measure risk and utility for each method and tolerance, as Porcedda's experiments do.

    Args:
        graph: The original.
        epsilons: The tolerances.
        percentiles: In their place, degree percentiles. By default 0, 25, 50, 75 and 100.
        methods: Of "profile", "crowds", "quotient", each of these with "-steered", and those of
            `baseline`. One that uses degrees alone appears once, with no tolerance.
        count: Samples per setting.
        seed: A setting's samples are those that `sample` gives for this seed.
        scheduler: A Dask client or address. Its workers receive `graph`; the table is the same.
        selector: As for `sample`.
        keep: What steered methods keep, by default triangles and components. If `methods` has
            none, giving this adds them.
        initial: As for `find_partition`.
        min_block: As for `find_partition`.
        attributes: Those that steered methods keep, like `keep`.
        crowd: As for `make_release`.

    Returns:
        One row per setting and sample. The manual lists the columns.

    Raises:
        InputError: An argument is out of range, or the scheduler does not answer.
        EprealizeError: A worker has another version, or one setting ends several workers.

    >>> sweep(load_dataset("karate"), epsilons=[2, 5], count=3, seed=1).shape[0]
    12
    """
    check_graph(graph)
    chosen = (attributes,) if isinstance(attributes, str) else tuple(attributes)
    base = Recipe(min_block=min_block, keep=chosen_keep(keep), attributes=chosen, selector=selector)
    base = replace(base, crowd=whole_number("crowd", crowd, 1))
    if initial is not None:
        name = "initial" + "_" * max(map(len, graph.attributes), default=0)  # surely a new one
        groups = {name: tuple(initial_blocks(graph, initial).tolist())}
        needed = {n: graph.attributes[n] for n in (parsed_choice(graph, c).name for c in chosen)}
        graph = replace(graph, attributes=needed | groups)
        base = replace(base, groups=grouping_named(graph, name))
    points = plan(graph, epsilons, percentiles, methods, base)
    done = dict(run(graph, points, whole_number("count", count, 1), chosen_seed(seed), scheduler))
    return pd.DataFrame([row for point in points for row in done[point]])


def plan(
    graph: Graph,
    epsilons: Iterable[float] | None,
    percentiles: Iterable[float] | None,
    methods: Iterable[str],
    base: Recipe,
) -> list[Point]:
    """Return the checked points of a sweep, each once, with the further options of `base`."""
    checked_keep(graph, base.keep)
    names = _listed("methods", [methods] if isinstance(methods, str) else methods)
    ways = [METHODS[one_of("method", name, METHODS)] for name in names]
    if (base.keep or base.attributes) and not any(way.is_steered for way in ways):
        names += [method_name(way.kind, True) for way in ways if not way.baseline]
    tolerances: list[tuple[int, float | None]]
    if epsilons is None:
        chosen = PERCENTILES if percentiles is None else _listed("percentiles", percentiles)
        tolerances = [(epsilon_at(graph, percentile), float(percentile)) for percentile in chosen]
    elif percentiles is None:
        tolerances = [(whole_tolerance(epsilon), None) for epsilon in _listed("epsilons", epsilons)]
    else:
        raise InputError("Give the tolerances as epsilons or as percentiles, not both.")
    recipes = [(varied(base, name, epsilon), p) for name in names for epsilon, p in tolerances]
    points = [Point(recipe, None if recipe.epsilon is None else p) for recipe, p in recipes]
    return list(dict.fromkeys(points))


def run(
    graph: Graph, points: Sequence[Point], count: int, seed: int, scheduler: Scheduler = None
) -> Iterator[tuple[Point, list[Row]]]:
    """Yield each point with its rows, as soon as they are ready."""
    return in_parallel(graph, partial(rows_at, count=count, seed=seed), points, scheduler)


def rows_at(graph: Graph, point: Point, count: int, seed: int) -> list[Row]:
    """Return the rows of one point."""
    trial = Trial(graph, point.recipe)
    measured = [scored(trial, synthetic) for synthetic in trial.samples(count, seed, threads=1)]
    return labelled(point, measured)


def labelled(point: Point, measured: Sequence[Row]) -> list[Row]:
    """Return measured rows with the columns that say where they come from."""
    recipe = point.recipe
    head = {
        "method": method_of(recipe),
        "percentile": float("nan") if point.percentile is None else point.percentile,
        "epsilon": float("nan") if recipe.epsilon is None or recipe.budget else recipe.epsilon,
    }
    return [{**head, "sample": index, **row} for index, row in enumerate(measured)]


def _listed(name: str, values: Iterable[Item]) -> list[Item]:
    if not isinstance(values, Iterable) or not (items := list(values)):
        raise InputError(f"{name} must list at least one value.")
    return items
