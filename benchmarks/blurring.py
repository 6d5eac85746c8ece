"""Blur: its time, what it costs in utility, and what two attackers still find."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

import eprealize as ep
from benchmarks.networks import contact_log
from benchmarks.people import ALL
from benchmarks.timing import Comparison, against_fastest
from eprealize.datasets.families import random_graph
from eprealize.privacy.leaving import leaving_attack, needed_variances
from eprealize.privacy.solving import solving_attacks
from eprealize.release.kept.grouping import (
    dealt_groups,
    matrix_error,
    misplaced_share,
    mixing_table,
)
from eprealize.release.kept.placing import placed
from eprealize.release.model import groupings_of
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.trial.topics import topic_errors

_NETWORKS = {"hospital": "status", "workplace": "department", "school": "class"}
_ONE_ROLE = 10**9
_DRAWS = 20


def run() -> Iterator[Comparison]:
    graph = random_graph("degree-corrected", 200_000, 1)
    roles = ep.find_partition(graph, _ONE_ROLE)
    blurred = partial(ep.make_release, graph, roles, "crowds", keep=["triangles"], blur=True)
    plain = ep.make_release(graph, roles, "crowds")
    yield against_fastest(
        "Forming and blurring crowds of 5 on a million edges",
        blurred,
        {"One plain sample": lambda: next(ep.sample(plain, 1, threads=1))},
        rounds=2,
    )


def figures() -> Iterator[str]:
    """Yield the cost of blur, what the attackers find, and what the spread gains."""
    graphs = {name: contact_log(name, weight=True) for name in _NETWORKS}
    yield "| Network | Utility | Epidemic error | Misplaced | Contact matrix |"
    yield "|---|--:|--:|--:|--:|"
    for name, graph in graphs.items():
        recipe = Recipe("crowds", _ONE_ROLE, keep=(*ALL, "weights"), crowd=10)
        recipe = replace(recipe, attributes=(_NETWORKS[name],))
        both = (_costs(graph, replace(recipe, blur=blur)) for blur in (False, True))
        yield f"| {name} | {' | '.join(f'{a:.3f} → {b:.3f}' for a, b in zip(*both, strict=True))} |"
    yield "\n| Network | Value | Sure | Hubs | Not hidden | Solved bands | Spread |"
    yield "|---|--:|--:|--:|--:|--:|--:|"
    for name, graph in graphs.items():
        cells = [*_attacked(graph, _NETWORKS[name]), _spread(graph, name)]
        yield f"| {name} | {' | '.join(cells)} |"


def _drawn(graph: ep.Graph, recipe: Recipe, count: int) -> Iterator[tuple[Trial, ep.Graph]]:
    for seed in range(count):
        trial = Trial(graph, recipe)
        yield trial, next(trial.samples(1, seed))


def _costs(graph: ep.Graph, recipe: Recipe) -> list[float]:
    rows = []
    for trial, synthetic in _drawn(graph, recipe, _DRAWS if recipe.blur else 5):
        kept = groupings_of(trial.release)[-1]
        real = placed(graph, str(kept.attribute), kept.values).groups
        both, width = ((synthetic, dealt_groups(kept, synthetic)), (graph, real)), len(kept.values)
        edges = (mixing_table(each.edges, groups, width) for each, groups in both)
        weights = (mixing_table(each.edges, groups, width, each.weights) for each, groups in both)
        epidemic = ep.compare_behaviour(graph, synthetic).errors["epidemic"]
        utility = ep.compare(graph, synthetic).score
        rows.append([utility, epidemic, misplaced_share(*edges), matrix_error(*weights)])
    return np.mean(rows, axis=0).tolist()


def _attacked(graph: ep.Graph, attribute: str) -> list[str]:
    recipe = Recipe("crowds", _ONE_ROLE, keep=(*ALL, "weights", "spread"), crowd=10, blur=True)
    release = Trial(graph, replace(recipe, attributes=(attribute,))).release
    (value,) = leaving_attack(graph, release).values
    bands = tuple(np.random.default_rng(1).integers(5, size=graph.n_nodes).tolist())
    aged, recipe = replace(graph, attributes={"band": bands}), replace(recipe, keep=())
    trials = (Trial(aged, replace(recipe, attributes=("band",))) for _ in range(_DRAWS))
    control, found = np.mean([solving_attacks(aged, [t.release])[0][2:] for t in trials], axis=0)
    return [
        f"{value.control:.0%} → {value.found:.0%}",
        f"{value.sure:.1%}",
        f"{value.of_hubs:.0%}",
        f"{np.mean(needed_variances(release, graph) > 2):.0%}",
        f"{control:.0%} → {found:.0%}",
    ]


def _spread(graph: ep.Graph, name: str) -> str:
    errors = []
    for keep in (ALL, (*ALL, "spread")):
        recipe = Recipe("crowds", _ONE_ROLE, keep=keep, attributes=(_NETWORKS[name],), crowd=5)
        rows = (topic_errors(*each) for each in _drawn(graph, replace(recipe, blur=True), 8))
        pairs = ([each.contacts[_NETWORKS[name]][1] for each in row["conclusions"]] for row in rows)
        errors.append(np.mean([np.abs(found / real - 1).mean() for real, found in pairs]))
    return "{:.0%} → {:.0%}".format(*errors)
