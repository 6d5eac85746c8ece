"""What steering gains and costs, for the profile release at percentile 75."""

from collections.abc import Iterator
from statistics import fmean

import networkx as nx

import eprealize as ep
from benchmarks.timing import Comparison, against_fastest
from eprealize.datasets.families import FAMILIES, random_graph
from eprealize.release.kept import kept_numbers
from eprealize.trial.methods import STEERED_KEEP

CITATIONS = ("cora", "citeseer", "pubmed")
SAMPLES = 10


def run() -> Iterator[Comparison]:
    """Time one steered sample, burn-in included, on one thread."""
    graph = ep.load_dataset("pubmed")
    release = ep.make_release(graph, ep.find_partition(graph, percentile=75), keep=STEERED_KEEP)
    yield against_fastest(
        "One steered PubMed sample", lambda: list(ep.sample(release, 1, threads=1)), {}
    )


def figures() -> Iterator[str]:
    """Yield a table of means over the samples, plain → steered."""
    yield "| Graph | Utility | Overlap | Diffusion error, step 3 | Largest error of the four |"
    yield "|---|--:|--:|--:|--:|"
    small = ("karate", "les-miserables", "davis", "florentine")
    graphs = {name: ep.load_dataset(name) for name in (*CITATIONS, *small)}
    graphs |= {family: random_graph(family, 2000, 1) for family in FAMILIES}
    graphs["dense"] = ep.Graph.from_networkx(nx.gnp_random_graph(200, 0.5, 1))
    graphs["bipartite"] = ep.Graph.from_networkx(nx.bipartite.random_graph(200, 300, 0.03, 1))
    for name, graph in graphs.items():
        plain, steered = _means(graph, ()), _means(graph, STEERED_KEEP)
        cells = [f"{a:.3f} → {b:.3f}" for a, b in zip(plain, steered, strict=True)]
        yield f"| {name} | {' | '.join(cells)} |"


def _means(graph: ep.Graph, keep: tuple[str, ...]) -> list[float]:
    partition = ep.find_partition(graph, percentile=75)
    samples = list(ep.sample(ep.make_release(graph, partition, keep=keep), SAMPLES, seed=1))
    utilities = [ep.compare(graph, synthetic) for synthetic in samples]
    return [
        fmean(utility.score for utility in utilities),
        fmean(ep.edge_overlap(graph, synthetic) for synthetic in samples),
        fmean(ep.diffusion_error(graph, synthetic, partition, [3])[0] for synthetic in samples),
        max(
            fmean(utility.errors[name] for utility in utilities)
            for name in kept_numbers(graph, STEERED_KEEP)
        ),
    ]
