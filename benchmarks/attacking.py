"""The adviser and the attacks on networks of people. Times are processor times, of all threads."""

from collections.abc import Iterator

import eprealize as ep
from benchmarks.networks import network, network_names
from benchmarks.timing import Comparison, timed
from eprealize.release.kept import usual_summaries


def run() -> Iterator[Comparison]:
    ep.advise(ep.load_dataset("florentine"), audience="partner")  # loads the compiled code
    graph = network("ego_facebook")
    roles = ep.find_partition(graph, graph.n_nodes)
    release = ep.make_release(graph, roles, "crowds", keep=usual_summaries(graph))
    yield Comparison(
        "All attacks on ego_facebook", timed(lambda: ep.run_attacks(graph, release))[0]
    )


def figures() -> Iterator[str]:
    """Yield what is advised for each network, as measured on a fresh sample."""
    yield (
        "| Network | Roles | Outsider | Colleague | Insider | Gain, four seeds | Utility "
        "| For the public |\n|---|--:|--:|--:|--:|--:|--:|--:|"
    )
    for name in sorted(network_names(), key=lambda name: network(name).n_nodes):
        yield f"| {name} | {' | '.join(_cells(network(name)))} |"


def _cells(graph: ep.Graph) -> list[str]:
    advice = ep.advise(graph, audience="partner", seed=1)
    public = ep.advise(graph, audience="public", seed=1)
    if advice.release is None or public.release is None:
        return ["nothing fits"]
    tables = [ep.run_attacks(graph, advice.release, seed=seed) for seed in range(4)]
    found = {name: f"{row.control:.0%} → {row.found:.0%}" for name, row in tables[0].iterrows()}
    gains = [100 * table["gain"].max() for table in tables]
    return [
        str(advice.release.n_blocks),
        *(found.get(name, "") for name in ("outsider", "colleague", "insider")),
        f"{min(gains):.1f} to {max(gains):.1f}",
        *(f"{each.utility:.3f}" for each in (advice, public)),
    ]
