"""Many settings on one graph, as one table."""

import secrets
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import pandas as pd

from eprealize.errors import InputError, one_of, whole_number
from eprealize.graph import Graph, check_graph
from eprealize.partition.finding import epsilon_at, whole_tolerance
from eprealize.partition.initial import Groups, initial_blocks
from eprealize.release.making import chosen_keep
from eprealize.release.model import KINDS
from eprealize.release.selectors import SELECTORS
from eprealize.study.baselines import FROM_DEGREES
from eprealize.study.groups import grouping_named
from eprealize.study.spreading import Scheduler, spread
from eprealize.study.trial import STEERED, Row, Setting, Trial, scored

Item = TypeVar("Item")

PERCENTILES = (0, 25, 50, 75, 100)


class Point(NamedTuple):
    """A setting of a sweep, with the percentile that gave its tolerance, if one did."""

    setting: Setting
    percentile: float | None = None


def sweep(
    graph: Graph,
    *,
    epsilons: Iterable[float] | None = None,
    percentiles: Iterable[float] | None = None,
    methods: Iterable[str] = KINDS,
    count: int = 10,
    seed: int | None = None,
    scheduler: Scheduler = None,
    selector: str = "balanced",
    keep: Iterable[str] = (),
    initial: Groups | None = None,
    min_block: int = 1,
) -> pd.DataFrame:
    """Return risk and utility for each method and tolerance: one row per setting and sample.

    Without `epsilons` or `percentiles`, the tolerances are the degree percentiles 0, 25, 50, 75 and
    100. `methods` may name "profile", "quotient", "profile-steered", "quotient-steered" and those
    of `baseline`; one that uses degrees alone appears once, with no tolerance. Steered methods keep
    triangles and components, or what `keep` names; giving `keep` adds them to the plain ones. A
    setting's samples are those that `sample` gives for the same seed.

    With the address of a Dask `scheduler`, or a client, its workers receive `graph` and do the
    work. The table is the same.

    >>> sweep(load_dataset("karate"), epsilons=[2, 5], count=3, seed=1).shape[0]
    12
    """
    check_graph(graph)
    base = Setting("profile", 0, selector, chosen_keep(keep), min_block=min_block)
    if initial is not None:
        groups = {"initial": tuple(initial_blocks(graph, initial).tolist())}
        graph = Graph(graph.labels, graph.edges, groups)
        base = replace(base, groups=grouping_named(graph, "initial"))
    points = plan(graph, epsilons, percentiles, methods, base)
    done = dict(run(graph, points, whole_number("count", count, 1), chosen_seed(seed), scheduler))
    return pd.DataFrame([row for point in points for row in done[point]])


def chosen_seed(seed: int | None) -> int:
    """Return the given seed, or a fresh one."""
    return secrets.randbits(48) if seed is None else whole_number("seed", seed)


def plan(
    graph: Graph,
    epsilons: Iterable[float] | None,
    percentiles: Iterable[float] | None,
    methods: Iterable[str],
    base: Setting,
) -> list[Point]:
    """Return the checked points of a sweep, each once, with the further options of `base`."""
    one_of("selector", base.selector, SELECTORS)
    names = _listed("methods", [methods] if isinstance(methods, str) else methods)
    if base.keep and not any(name in STEERED for name in names):
        names += [f"{name}-steered" for name in names if name in KINDS]
    tolerances: list[tuple[int, float | None]]
    if epsilons is None:
        chosen = PERCENTILES if percentiles is None else _listed("percentiles", percentiles)
        tolerances = [(epsilon_at(graph, percentile), float(percentile)) for percentile in chosen]
    elif percentiles is None:
        tolerances = [(whole_tolerance(epsilon), None) for epsilon in _listed("epsilons", epsilons)]
    else:
        raise InputError("Give the tolerances as epsilons or as percentiles, not both.")
    points = [
        Point(base.varied(method, epsilon), None if method in FROM_DEGREES else percentile)
        for method in names
        for epsilon, percentile in tolerances
    ]
    return list(dict.fromkeys(points))


def run(
    graph: Graph, points: Sequence[Point], count: int, seed: int, scheduler: Scheduler = None
) -> Iterator[tuple[Point, list[Row]]]:
    """Yield each point with its rows, as soon as they are ready."""
    return spread(graph, partial(rows_at, count=count, seed=seed), points, scheduler)


def rows_at(graph: Graph, point: Point, count: int, seed: int) -> list[Row]:
    """Return the rows of one point."""
    trial = Trial(graph, point.setting)
    measured = [scored(trial, synthetic) for synthetic in trial.samples(count, seed, threads=1)]
    return labelled(point, measured)


def labelled(point: Point, measured: Sequence[Row]) -> list[Row]:
    """Return measured rows with the columns that say where they come from."""
    setting = point.setting
    head = {
        "method": setting.series,
        "percentile": float("nan") if point.percentile is None else point.percentile,
        "epsilon": float("nan") if setting.epsilon is None else setting.epsilon,
    }
    return [{**head, "sample": index, **row} for index, row in enumerate(measured)]


def _listed(name: str, values: Iterable[Item]) -> list[Item]:
    if not isinstance(values, Iterable) or not (items := list(values)):
        raise InputError(f"{name} must list at least one value.")
    return items
