"""The pictures of the lessons."""

from functools import cache
from itertools import combinations

import numpy as np

from eprealize.datasets.bundled import load_dataset
from eprealize.experiments.lessons import examples
from eprealize.experiments.lessons.stepwise import refinement_steps
from eprealize.graph.model import Graph, degrees, inverse
from eprealize.graph.structure import offsets, triangles_and_clustering
from eprealize.partition.finding import find_partition
from eprealize.partition.model import profile_of
from eprealize.privacy.overlap import edge_overlap
from eprealize.realization.enumeration import few_realizations
from eprealize.realization.lifting import lifted
from eprealize.realization.sampling import draw, realize
from eprealize.release.making import make_release
from eprealize.release.model import Release
from eprealize.utility.epidemics import outbreaks
from eprealize.utility.score import compare
from eprealize.views.charts import Figure, chart
from eprealize.views.film import Frame, Picture, film
from eprealize.views.layout import on_circle, scene_of
from eprealize.views.palette import LOOKS, ORIGINAL, shape_name
from eprealize.views.words import METHOD_WORDS, percent
from eprealize.wording import counted, people

_STEPS = 8
_MOST_COPIES = 5
_LARGEST_CROWD = 11
_OUTBREAK_STEPS, _BETA, _RUNS = 30, 0.09, 2000
_SAME_PEAK = 0.05
_STATE_LOOKS = np.array([0, 5, 2])
_MAX_COUNTED = 100_000
# The first role stands around the second, so that no edge runs through a node.
_EIGHT_PLACES = np.array(
    [(-1, -0.9), (1, -0.9), (-1, 0.9), (1, 0.9), (0, -0.55), (0.6, 0), (0, 0.55), (-0.6, 0)]
)


def refinement_film(graph: Graph, epsilon: int) -> str:
    """Show each split twice: the counts that call for it, and then the new roles."""
    places, radius = scene_of(graph).places * (1.9, 1), 0.38 / np.sqrt(graph.n_nodes)
    picture = Picture(graph, places, np.zeros(graph.n_nodes, int), radius=radius)
    frames = [Frame([picture], "All nodes start in one role.")]
    for step in refinement_steps(graph, epsilon):
        counting = picture._replace(texts=step.counts, stressed=step.before == step.splitter)
        picture = picture._replace(blocks=step.after, texts=None)
        among = f" among the {shape_name(step.splitter)} (bold edges)" if step.before.any() else ""
        roles = counted(step.after.max() + 1, "role")
        frames += [
            Frame([counting], f"Count each node’s neighbours{among}."),
            Frame(
                [picture._replace(texts=step.counts)],
                f"Split where those counts differ by more than {epsilon}. Now there are {roles}.",
            ),
        ]
    done = f"Nothing splits any more: {counted(picture.blocks.max() + 1, 'role')}."
    return film([*frames, Frame([picture], done)], parameter="step")


def shapes_film(epsilon: int) -> str:
    """Draw one graph of each class that fits the eight-node example."""
    release, shapes = examples.eight_node_release(epsilon), examples.eight_node_shapes(epsilon)
    pictures = [
        Picture(
            graph,
            _EIGHT_PLACES,
            release.blocks,
            f"Real + {size - 1:,}" if graph == examples.EIGHT_NODES else counted(size, "graph"),
            radius=0.13,
        )
        for graph, size in shapes
    ]
    total, roles = sum(shape.size for shape in shapes), counted(release.n_blocks, "role")
    if total == 1:
        only = pictures[0]._replace(title="", radius=0.1, texts=np.arange(1, 9))
        return film([Frame([only], f"With {roles}, only 1 graph fits: the original.")])
    caption = f"With {roles}, {total:,} graphs fit, in {len(shapes)} shapes. One of them is real."
    return film([Frame(pictures, caption)], columns=min(-(-len(shapes) // 2), 6))


def built_film(release: Release) -> str:
    """Draw one graph that fits a typed release, and say how many do."""
    found = few_realizations(release, _MAX_COUNTED)
    if found is None:
        caption = "Too many graphs fit to count them. Here is one."
    elif found.count == 1:
        caption = "Only this graph fits."
    else:
        caption = f"{found.count:,} graphs fit. Here is one."
    radius = min(0.12, 2 / release.n_nodes)
    places = on_circle(release.n_nodes)
    picture = Picture(realize(release), places, release.blocks, "", "", radius, release.blocks)
    return film([Frame([picture._replace(note="Each node shows its role.")], caption)])


def diffusion_film(trio: examples.Trio, role: int) -> str:
    """Show an amount spreading from one role over three graphs. A node's area is its share."""
    amounts, errors = examples.spreading(trio, role, _STEPS)
    places = scene_of(trio.original).places[:, ::-1] * (0.85, 1)
    titles = ("Original", "Synthetic", METHOD_WORDS["configuration"].name)
    frames = []
    for step, (amount, error) in enumerate(zip(amounts, errors, strict=True)):
        radii = 0.03 + 0.075 * np.sqrt(amount / amount.max())
        notes = ["\xa0", *(f"Error: {percent(share)}" for share in error[1:])]
        pictures = [
            Picture(graph, places, trio.release.blocks, title, note, radius)
            for graph, title, note, radius in zip(trio[1:], titles, notes, radii, strict=True)
        ]
        start = (
            f"In the Karate club, the {shape_name(role)} (role {role}) start with one unit each."
        )
        passing = "Each node takes the sum of its neighbours. Larger means more."
        frames.append(Frame(pictures, passing if step else start))
    return film(frames, columns=3, parameter="time")


def outbreak_film(original: Graph, synthetic: Graph, rank: int) -> str:
    """Show a typical outbreak on each graph, each in its own layout, above the mean of many."""
    sides, peaks = [], []
    for title, graph in (("Original (made-up)", original), ("Synthetic", synthetic)):
        mean = outbreaks(graph, _BETA, _RUNS, 0).curve * graph.n_nodes
        states = examples.typical_outbreak(graph, _BETA, mean[: _OUTBREAK_STEPS + 1], rank)
        peaks.append(mean.max())
        peak = f"peak {mean.max():.0f} at step {mean.argmax()}"
        sides.append(
            [
                Picture(
                    graph,
                    scene_of(graph).places,
                    _STATE_LOOKS[state],
                    f"{title}: {(state == examples.ILL).sum()} ill",
                    f"Mean of {_RUNS:,} runs: {peak}",
                    np.where(state == examples.ILL, 0.07, 0.04),
                )
                for state in states
            ]
        )
    real = edge_overlap(original, synthetic)
    caption = f"{peak_sentence(*peaks)} The synthetic graph has {real:.0%} of the real links."
    return film([Frame(pair, caption) for pair in zip(*sides, strict=True)], 2, "day", pace=500)


def peak_sentence(original: float, synthetic: float) -> str:
    """Return how the mean peaks compare."""
    if abs(gap := synthetic / original - 1) < _SAME_PEAK:
        return "On average, both outbreaks peak about equally high."
    way = "higher" if gap > 0 else "lower"
    return f"On average, the synthetic outbreak peaks {abs(gap):.0%} {way}."


def spectrum_chart(spectra: examples.Spectra, height: int) -> Figure:
    """Plot three rows of eigenvalues, with a line through each of the quotient's."""
    figure = chart("Eigenvalue", "", height)
    for name, values, colour, symbol in (
        ("Synthetic", spectra.synthetic, *LOOKS["profile"][:2]),
        ("Role averages", spectra.quotient, *LOOKS["quotient"][:2]),
        ("Original", spectra.original, ORIGINAL, "diamond"),
    ):
        figure.add_scatter(
            x=values.round(6),
            y=[name] * len(values),
            mode="markers",
            marker={"color": colour, "symbol": symbol, "size": 16, "opacity": 0.85},
            hovertemplate="%{x:.3f}<extra></extra>",
        )
    line = {"color": LOOKS["quotient"].colour, "width": 1.5, "dash": "dot"}
    upright = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "layer": "below", "line": line}
    figure.update_layout(
        showlegend=False, shapes=[upright | {"x0": x, "x1": x} for x in spectra.quotient]
    )
    figure.update_xaxes(tickfont_size=18, title_font_size=18)
    return figure.update_yaxes(tickfont_size=20)


def twins_film(keep_triangles: bool) -> str:
    """Draw two different graphs with the same roles and counts."""
    pictures = []
    for name, graph, places in (
        ("Six-cycle", examples.SIX_CYCLE, on_circle(6)),
        ("Two triangles", examples.TWO_TRIANGLES, np.roll(on_circle(6), 1, axis=0)),
    ):
        blocks = np.zeros(graph.n_nodes, int)
        triangles = counted(triangles_and_clustering(graph)[0], "triangle")
        note = (
            f"{triangles} · {examples.fitting_count(graph, keep_triangles)} graphs fit its release"
        )
        counts = profile_of(graph, blocks).sum(axis=1)
        pictures.append(Picture(graph, places, blocks, name, note, 0.13, counts))
    same = "One role, two neighbours each: both have the same release."
    caption = "With the triangles counted, the two releases differ." if keep_triangles else same
    return film([Frame(pictures, caption)], columns=2)


@cache
def crowds_film() -> str:
    """Line up the Karate club by degree, and draw each crowd together as k grows."""
    graph = load_dataset("karate")
    roles, degree = find_partition(graph, graph.n_nodes), degrees(graph)
    alone = Graph(graph.labels, graph.edges[:0])
    frames = []
    for least in range(1, _LARGEST_CROWD + 1):
        release = make_release(graph, roles, "crowds", crowd=least)
        crowds = np.asarray(release.crowds)
        sizes = np.bincount(crowds)
        mean = np.bincount(crowds, degree) / sizes
        kinds, look = np.unique(mean[crowds], return_inverse=True)  # equal crowds look the same
        order, counts = np.argsort(look, kind="stable"), np.bincount(look)
        turn = (np.arange(len(look)) - offsets(counts)[look[order]])[inverse(order)]
        across = np.minimum(counts, np.ceil(counts / 6))[look]
        column = (look - (len(kinds) - 1) / 2) * 4 / len(kinds)
        places = np.column_stack(
            [column + 0.17 * (turn % across - (across - 1) / 2), 0.38 - 0.18 * (turn // across)]
        )
        labels = [
            (float(column[look == at][0]), 0.57, f"{value:.3g}")
            for at, value in enumerate(kinds.round(1))
        ]
        single = int((counts == 1).sum())
        score = np.mean([compare(graph, each).score for each in draw(release, 5, 1)])
        told = f"Each crowd of {least} or more has one number, its average." if least > 1 else ""
        caption = (
            f"k = {least}. {told or 'Below each person is their number of friends.'} "
            f"{people(single)} can be picked out. "
            f"Utility: {score:.2f}."
        )
        frames.append(Frame([Picture(alone, places, look, radius=0.07, labels=labels)], caption))
    return film(frames, parameter="k", first=1)


def copies_film() -> str:
    """Show ever larger lifts of a ring of three teams, whose roles keep their counts."""
    teams = [pair for first in (0, 4, 8) for pair in combinations(range(first, first + 4), 2)]
    base = Graph.from_edges([*teams, (1, 4), (5, 8), (9, 0)], 12)
    frames = []
    for copies in range(1, _MOST_COPIES + 1):
        graph = lifted(base, copies, np.random.default_rng(0))
        roles = find_partition(base, 0).blocks.repeat(copies)
        rows = np.unique(profile_of(graph, roles).toarray(), axis=0)
        picture = Picture(
            graph, scene_of(graph).places * (1.6, 1), roles, radius=0.09 / copies**0.3
        )
        start = "Three teams" if copies == 1 else f"{copies} copies, joined where the teams meet"
        frames.append(
            Frame(
                [picture._replace(texts=degrees(graph))],
                f"{start}: {people(graph.n_nodes)}, and {len(rows)} different rows of counts. "
                "Everyone has just the kinds of neighbours that they had in the small network.",
            )
        )
    return film(frames, parameter="copies")
