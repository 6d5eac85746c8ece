"""The pictures of the lessons."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from eprealize.compiled import Array
from eprealize.datasets.bundled import load_dataset
from eprealize.experiments.lessons import examples
from eprealize.experiments.lessons.stepwise import Split, refinement_steps
from eprealize.graph.model import Graph, degrees, induced, inverse
from eprealize.graph.structure import offsets, triangles_and_clustering
from eprealize.partition.finding import find_partition
from eprealize.partition.model import profile_of
from eprealize.privacy.overlap import edge_overlap
from eprealize.realization.enumeration import few_realizations
from eprealize.realization.lifting import lifted
from eprealize.realization.sampling import draw, realize
from eprealize.release.making import make_release
from eprealize.release.model import Release
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.utility.epidemics import outbreaks
from eprealize.utility.score import compare
from eprealize.views.charts import Figure, chart
from eprealize.views.film import Frame, Picture, film
from eprealize.views.layout import on_circle, scene_of
from eprealize.views.looks import Looks, inherited
from eprealize.views.palette import GUIDE, ILL, LOOKS, ORIGINAL, Mark, role_mark, shape_name
from eprealize.views.words import METHOD_WORDS, percent
from eprealize.wording import counted, listed, people

_STEPS = 8
_MOST_COPIES = 5
_LARGEST_CROWD = 11
_OUTBREAK_STEPS, _BETA, _RUNS = 30, 0.09, 2000
_DRAWS = 10
_STATES = Mark(GUIDE, "dot"), Mark(ILL, "hexagon"), Mark(f"{ILL}88", "triangle")
_MAX_COUNTED = 100_000
# The first role stands around the second, so that no edge runs through a node.
_EIGHT_PLACES = np.array(
    [(-1, -0.9), (1, -0.9), (-1, 0.9), (1, 0.9), (0, -0.55), (0.6, 0), (0, 0.55), (-0.6, 0)]
)


@cache
def looks_at(graph: Graph, epsilon: int) -> Array:
    """Return the look of each role of a lesson's graph, as the other pages give it."""
    return Looks(JobRunner(graph)).by_role(Recipe(epsilon=epsilon))


def _marks(looks: Array) -> list[Mark]:
    return list(map(role_mark, looks.tolist()))


def refinement_film(graph: Graph, epsilon: int) -> str:
    """Show each split twice: the counts that call for it, and then the new roles."""
    places, radius = scene_of(graph).places * (1.9, 1), 0.38 / np.sqrt(graph.n_nodes)
    steps = refinement_steps(graph, epsilon)
    # Backwards from the last roles, so that those get their usual looks.
    looks = [looks_at(graph, epsilon)[find_partition(graph, epsilon).blocks]]
    for step in steps[::-1]:
        looks.insert(0, inherited(step.before, looks[0])[step.before])
    pictures = [Picture(graph, places, _marks(each), radius=radius) for each in looks]
    frames = [Frame(pictures[:1], "All nodes start in one role.")]
    for at, step in enumerate(steps):
        is_counted = step.before == step.splitter
        among = f" among the {shape_name(looks[at][is_counted][0])} (bold edges)" if at else ""
        counting = pictures[at]._replace(texts=step.counts, stressed=is_counted if at else None)
        frames += [
            Frame([counting], f"Count each node’s neighbours{among}."),
            Frame(
                [pictures[at + 1]._replace(texts=step.counts)],
                _split_words(step, looks[at], epsilon),
            ),
        ]
    done = f"Nothing splits any more: {counted(len(np.unique(looks[-1])), 'role')}."
    return film([*frames, Frame(pictures[-1:], done)], parameter="step")


def _split_words(step: Split, looks: Array, epsilon: int) -> str:
    """Say where the cuts fall, since two counts on either side of one may be close."""
    roles = f"Now there are {counted(step.after.max() + 1, 'role')}."
    if not epsilon:
        return f"Split where those counts differ. {roles}"
    is_cut = step.before == step.before[step.before != step.after][0]
    pieces = (step.counts[step.after == piece] for piece in np.unique(step.after[is_cut]))
    spans = ["–".join(map(str, sorted({piece.min(), piece.max()}))) for piece in pieces]
    return (
        f"The {shape_name(looks[is_cut][0])} split into {listed(spans)}: each new role starts at "
        f"the lowest count left, and takes up to {epsilon} more. {roles}"
    )


def shapes_film(epsilon: int) -> str:
    """Draw one graph of each class that fits the eight-node example."""
    release, shapes = examples.eight_node_release(epsilon), examples.eight_node_shapes(epsilon)
    pictures = [
        Picture(
            graph,
            _EIGHT_PLACES,
            _marks(release.blocks),
            f"{size:,}, 1 real" if graph == examples.EIGHT_NODES else counted(size, "graph"),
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


def built_film(release: Release, moved: Sequence[tuple[float, float]] = ()) -> str:
    """Draw one graph that fits a typed release, and say how many do. Averages may have `moved`."""
    found = few_realizations(release, _MAX_COUNTED)
    if found is None:
        caption = "Too many graphs fit to count them. Here is one."
    elif found.count == 1:
        caption = "Only this graph fits."
    else:
        caption = f"{found.count:,} graphs fit. Here is one."
    if moved:
        changes = listed([f"{typed:.3g} becomes {taken:.3g}" for typed, taken in moved])
        caption = f"No graph has the typed averages, so within ε, {changes}. Then: {caption}"
    radius, places = min(0.12, 2 / release.n_nodes), on_circle(release.n_nodes)
    marks, note = _marks(release.blocks), "Each node shows its role."
    picture = Picture(realize(release), places, marks, "", note, radius, release.blocks)
    return film([Frame([picture], caption)])


def diffusion_film(trio: examples.Trio, role: int) -> str:
    """Show an amount spreading from one role over three graphs. A node's area is its share."""
    amounts, errors = examples.spreading(trio, role, _STEPS)
    places = scene_of(trio.original).places[:, ::-1] * (0.85, 1)
    titles = ("Original", "Synthetic", METHOD_WORDS["configuration"].name)
    frames, looks = [], looks_at(trio.original, int(trio.release.epsilon))
    marks = _marks(looks[trio.release.blocks])
    for step, (amount, error) in enumerate(zip(amounts, errors, strict=True)):
        radii = 0.03 + 0.075 * np.sqrt(amount / amount.max())
        notes = ["\xa0", *(f"Error: {percent(share)}" for share in error[1:])]
        pictures = [
            Picture(graph, places, marks, title, note, radius)
            for graph, title, note, radius in zip(trio[1:], titles, notes, radii, strict=True)
        ]
        start = f"In the Karate club, the {shape_name(looks[role])} start with one unit each."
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
        peak = f"{mean.max():.1f} ill at the peak"
        sides.append(
            [
                Picture(
                    graph,
                    scene_of(graph).places,
                    [_STATES[each] for each in state],
                    f"{title}: {(state == examples.ILL).sum()} ill",
                    f"Mean of {_RUNS:,} runs: {peak}",
                    np.where(state == examples.ILL, 0.07, 0.05),
                )
                for state in states
            ]
        )
    real = edge_overlap(original, synthetic)
    caption = f"{peak_sentence(*peaks)} The synthetic graph has {real:.0%} of the real links."
    return film([Frame(pair, caption) for pair in zip(*sides, strict=True)], 2, "day", pace=500)


def peak_sentence(original: float, synthetic: float) -> str:
    """Return how the mean peaks compare."""
    gap = round(synthetic, 1) / round(original, 1) - 1  # of the figures that are shown
    way = f"{abs(gap):.0%} {'higher' if gap > 0 else 'lower'}" if abs(gap) >= 0.005 else "the same"
    return f"On average, the synthetic outbreak peaks {way}."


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
    line = {"color": GUIDE, "width": 1.5, "dash": "dot"}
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
        pictures.append(Picture(graph, places, _marks(blocks), name, note, 0.13, counts))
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
            (float(column[look == at][0]), 0.6, f"{value:.3g}")
            for at, value in enumerate(kinds.round(1))
        ]
        single = int((counts == 1).sum())
        score = np.mean([compare(graph, each).score for each in draw(release, 5, 1)])
        told = f"Each crowd of {least} or more has one number, its average." if least > 1 else ""
        caption = (
            f"k = {least}. {told or 'Below each person is their number of friends.'} "
            f"{people(single)} can be picked out. "
            f"Of the club’s statistics, samples keep {score:.0%} (utility)."
        )
        boxes = [_box_around(places[look == at]) for at in range(len(kinds))]
        picture = Picture(alone, places, _marks(0 * look), radius=0.07, labels=labels, boxes=boxes)
        frames.append(Frame([picture], caption))
    return film(frames, parameter="k", first=1)


def _box_around(places: Array) -> list[float]:
    return [*(places.min(axis=0) - 0.1), *(np.ptp(places, axis=0) + 0.2)]


@cache
def subtraction_film(leaver: int, is_blurred: bool) -> str:
    """Set the Karate club beside itself less one member, and subtract the two releases."""
    graph = load_dataset("karate")
    is_gone, places = np.arange(graph.n_nodes) == leaver, scene_of(graph).places
    rest, marks = induced(graph, ~is_gone), _marks(0 * is_gone)
    before = Picture(graph, places, marks, radius=np.where(is_gone, 0.09, 0.045), stressed=is_gone)
    after = Picture(rest, places[~is_gone], marks[1:], radius=0.045)
    frames = []
    for number in range(_DRAWS if is_blurred else 1):
        first, second = (examples.links_told(each, is_blurred, number) for each in (graph, rest))
        gap = f"{first} − {second} = {first - second}".replace("-", "−")
        friends = counted(int(degrees(graph)[leaver]), "friend")
        caption = f"{gap}. So anyone can tell that whoever left had exactly {friends}."
        if is_blurred:
            caption = f"{gap}. In truth, whoever left had {friends}. Each step is another blur."
        pictures = [
            before._replace(
                title=f"The first release says: {first} links", note="The private truth"
            ),
            after._replace(title=f"The second says: {second} links", note="One has withdrawn"),
        ]
        frames.append(Frame(pictures, caption))
    return film(frames, columns=2, parameter="blur_draw")


def copies_film() -> str:
    """Show ever larger lifts of a ring of three teams, whose roles keep their counts."""
    teams = [pair for first in (0, 4, 8) for pair in combinations(range(first, first + 4), 2)]
    base = Graph.from_edges([*teams, (1, 4), (5, 8), (9, 0)], 12)
    frames = []
    for copies in range(1, _MOST_COPIES + 1):
        graph = lifted(base, copies, np.random.default_rng(0))
        roles = find_partition(base, 0).blocks.repeat(copies)
        rows = np.unique(profile_of(graph, roles).toarray(), axis=0)
        places, radius = _ring_of_teams(graph, copies), 0.1 / copies**0.3
        picture = Picture(graph, places, _marks(roles), radius=radius, texts=degrees(graph))
        caption = f"Three teams of four. Each shows their number of links: {len(rows)} roles."
        if copies > 1:
            caption = (
                f"{copies} copies: {people(graph.n_nodes)}, still in {len(rows)} roles. Everyone "
                "has the kinds of neighbours that they had in the small network."
            )
        frames.append(Frame([picture], caption))
    return film(frames, parameter="copies")


def _ring_of_teams(graph: Graph, copies: int) -> Array:
    """Place the teams in the order in which each one's second member leads to the next's first."""
    team_of = np.arange(graph.n_nodes) // (4 * copies) * copies + np.arange(graph.n_nodes) % copies
    bridges = graph.edges[np.not_equal(*team_of[graph.edges].T)].tolist()
    partner = dict(bridges) | {second: first for first, second in bridges}
    places, first, n_teams = np.zeros((graph.n_nodes, 2)), 0, 3 * copies
    for turn in range(n_teams):
        angles = 2 * np.pi * (turn + np.array([0, 0.5, 0, 0.5])) / n_teams
        distances = np.array([[0.65], [0.65], [1], [1]])
        members = first + copies * np.arange(4)
        places[members] = distances * np.column_stack([2 * np.cos(angles), np.sin(angles)])
        first = partner[int(members[1])]
    return places
