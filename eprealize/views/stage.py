"""What the first screen shows at each tolerance, as plain data for `templates/stage.js`."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.overlap import shared
from eprealize.release.exactness import Exactness
from eprealize.release.model import exactness_of, is_steered
from eprealize.trial.model import Row, Trial
from eprealize.views.drawing import left_out, node_marks, thicknesses
from eprealize.views.layout import among, scene_of
from eprealize.views.palette import role_colour, role_shape
from eprealize.views.summaries import risk_texts
from eprealize.views.words import risk_text

_PALETTE = [(role_colour(look), role_shape(look)) for look in range(70)]


def backdrop(graph: Graph, is_original: bool) -> dict[str, Any]:
    """Return what all tolerances share: the nodes, and the original's edges if it is at hand."""
    scene = scene_of(graph)
    marks = node_marks(graph, scene, np.zeros(graph.n_nodes, int))
    return {
        "nodes": [
            [mark["x"], mark["y"], mark["size"], str(graph.labels[node])]
            for mark, node in zip(marks, scene.nodes.tolist(), strict=True)
        ],
        "original": _plain(_lines(graph, graph)) if is_original else None,
        "directed": graph.directed,
        "palette": _PALETTE,
        "leftOut": left_out(graph, scene),
    }


def pictured(trial: Trial, synthetic: Graph) -> Row:
    """Return a sample's drawn edges, the certain ones of both graphs, and the quick figures."""
    graph, release, certain = trial.graph, trial.release, trial.risk.certain_edges
    nodes, guess = scene_of(graph).nodes, None
    if not is_steered(release) and not trial.recipe.given:  # or it takes a vote, or the original
        guess = max(trial.risk.best_guess, trial.scored_guess)
    drawn = [each.edges[among(nodes, each.edges, graph.n_nodes)[1]] for each in (graph, synthetic)]
    # Made-up households have other members, so they need places of their own.
    is_moved = bool(synthetic.households) and np.array_equal(scene_of(synthetic).nodes, nodes)
    marks = node_marks(synthetic, scene_of(synthetic), 0 * release.blocks) if is_moved else []
    return {
        "places": [[mark["x"], mark["y"], mark["size"]] for mark in marks],
        "lines": _lines(synthetic, graph),
        "certain": [np.flatnonzero(shared(edges, certain)) for edges in drawn],
        "roles": release.blocks[nodes].astype(np.int32),
        "texts": {
            "blocks": f"{release.n_blocks:,}",
            "crowd": f"{release.crowd:,}" if exactness_of(release).has_real_roles else "noisy",
            **risk_texts(release),
        },
        "guess": guess,
        "is_lower_bound": trial.risk.is_lower_bound,
    }


def frame(picture: Row, looks: Array, point: tuple[float, float] | None, is_scored: bool) -> Row:
    """Return one tolerance. `point` is its best guess and utility, once those are measured."""
    guess, texts = point[0] if point else picture["guess"], dict(picture["texts"])
    if is_scored:
        bound = picture["is_lower_bound"]
        texts["best_guess"] = "…" if guess is None else risk_text("best_guess", guess, bound)
        texts["utility"] = f"{point[1]:.3f}" if point else "…"
    return {
        "synthetic": _plain(picture["lines"]),
        "places": picture["places"],
        "certain": [indices.tolist() for indices in picture["certain"]],
        "roles": picture["roles"].tolist(),
        "looks": (looks[picture["roles"]] % len(_PALETTE)).tolist(),
        "texts": texts,
    }


def point_of(rows: Sequence[Row], exactness: Exactness) -> tuple[float, float]:
    """Return the best guess and the utility, from the rows of `scored`."""
    guess = exactness.figure(rows[0]["best_guess"], rows[0]["scored_guess"])
    return float(guess), fmean(row["utility"] for row in rows)


def _lines(graph: Graph, placed: Graph) -> tuple[Array, list[float]]:
    ends, inside = among(scene_of(placed).nodes, graph.edges, graph.n_nodes)
    return ends.astype(np.int16), thicknesses(graph, inside)


def _plain(lines: tuple[Array, list[float]]) -> dict[str, Any]:
    return {"ends": lines[0].ravel().tolist(), "thicknesses": lines[1]}
