"""The adviser and the attacks on networks of people. Times are processor times, of all threads."""

from collections.abc import Callable, Iterator
from time import process_time
from typing import TypeVar

import eprealize as ep
from benchmarks.networks import network, network_names
from benchmarks.timing import Comparison
from eprealize.advice.advising import advised_recipe
from eprealize.privacy.audit import audit
from eprealize.trial.model import Trial
from eprealize.trial.recipe import Recipe
from eprealize.utility.unscored import unscored

Result = TypeVar("Result")


def run() -> Iterator[Comparison]:
    ep.advise(ep.load_dataset("florentine"), max_gain=0.05)  # loads the compiled code
    graph = network("ego_facebook")
    seconds, advice = _timed(lambda: ep.advise(graph, max_gain=0.05, seed=1))
    yield Comparison("`advise(max_gain=0.05)` on ego_facebook", seconds)
    trial = Trial(network("ego_facebook"), advised_recipe(advice, Recipe()))
    yield Comparison("All attacks on it", _timed(lambda: audit(trial.attack_input))[0])


def figures() -> Iterator[str]:
    """Yield what is advised for each network, as measured on a fresh sample."""
    yield (
        "| Network | Roles | Outsider | Colleague | Insider | Unique | Utility | Modularity "
        "| Epidemic error | Search |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name in network_names():
        yield f"| {name} | {' | '.join(_cells(network(name)))} |"


def _cells(graph: ep.Graph) -> list[str]:
    seconds, advice = _timed(lambda: ep.advise(graph, max_gain=0.05, seed=1))
    if advice.release is None:
        return ["nothing fits"]
    table = ep.run_attacks(graph, advice.release)
    found = {name: f"{row.control:.0%} → {row.found:.0%}" for name, row in table.iterrows()}
    synthetic = next(ep.sample(advice.release, 1, seed=99))
    return [
        str(advice.release.n_blocks),
        *(found.get(name, "") for name in ("outsider", "colleague", "insider")),
        f"{len(advice.risk.unique_nodes) / graph.n_nodes:.0%}",
        f"{ep.compare(graph, synthetic).score:.3f}",
        "{:.2f} for {:.2f}".format(*(unscored(g)["modularity"] for g in (synthetic, graph))),
        f"{ep.compare_behaviour(graph, synthetic).errors['epidemic']:.2f}",
        f"{seconds:.0f} s",
    ]


def _timed(task: Callable[[], Result]) -> tuple[float, Result]:
    began = process_time()
    result = task()
    return process_time() - began, result
