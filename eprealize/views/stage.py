"""What the first screen shows at each tolerance, as plain data for `templates/stage.js`."""

from collections.abc import Mapping, Sequence
from itertools import compress
from statistics import fmean
from typing import Any

import numpy as np

from eprealize.compiled import Array
from eprealize.graph.model import Graph
from eprealize.privacy.overlap import shared
from eprealize.release.exactness import Exactness
from eprealize.release.model import counts_of, exactness_of, is_steered
from eprealize.trial.model import Row, Trial
from eprealize.views.drawing import RADIUS, left_out, node_sizes, thicknesses
from eprealize.views.layout import Scene, among, scene_of
from eprealize.views.palette import N_LOOKS, role_mark
from eprealize.views.roles import crowd_name, pooling_sentence
from eprealize.views.summaries import risk_texts
from eprealize.views.tradeoff import on_front
from eprealize.views.words import risk_text

_PALETTE = [role_mark(look) for look in range(N_LOOKS)]
_MOST_LETTERED = 45  # nodes; more letters lie on each other


def backdrop(graph: Graph, is_original: bool) -> dict[str, Any]:
    """Return what all tolerances share: the nodes, and the original's edges if it is at hand."""
    scene = scene_of(graph)
    return {
        "names": [str(graph.labels[node]) for node in scene.nodes.tolist()],
        "original": _plain(_drawn(graph, scene)) if is_original else None,
        "directed": graph.directed,
        "palette": _PALETTE,
        "leftOut": left_out(graph, scene),
    }


def pictured(trial: Trial, synthetic: Graph) -> Row:
    """Return a sample as it is drawn beside the original, and the quick figures."""
    scene = own = scene_of(trial.graph)
    # Made-up households have other members, so they need places of their own.
    if synthetic.households and np.array_equal(scene_of(synthetic).nodes, scene.nodes):
        own = scene_of(synthetic)
    guess = None
    if not is_steered(trial.release) and not trial.recipe.given:  # or it takes a vote
        guess = max(trial.risk.best_guess, trial.scored_guess)
    return _picture(trial, trial.graph, synthetic, own) | {"guess": guess}


def pictured_alone(trial: Trial, synthetic: Graph) -> Row:
    """Return the same for a recipient, who has no original."""
    return _picture(trial, synthetic, synthetic, scene_of(synthetic)) | {"guess": None}


def _picture(trial: Trial, original: Graph, synthetic: Graph, scene: Scene) -> Row:
    release, certain = trial.release, trial.risk.certain_edges
    drawn = [g.edges[among(scene.nodes, g.edges, g.n_nodes)[1]] for g in (original, synthetic)]
    is_lettered = release.crowds is not None and release.n_nodes <= _MOST_LETTERED
    return {
        "synthetic": _drawn(synthetic, scene),
        "certain": [np.flatnonzero(shared(edges, certain)) for edges in drawn],
        "blocks": release.blocks.astype(np.int32),
        "nodes": scene.nodes,
        "crowds": list(map(crowd_name, counts_of(release).rows)) if is_lettered else [],
        "pooling": pooling_sentence(release),
        "texts": {
            "blocks": f"{release.n_blocks:,}",
            "crowd": f"{release.crowd:,}" if exactness_of(release).has_real_roles else "noisy",
            **risk_texts(release),
        },
        "is_lower_bound": trial.risk.is_lower_bound,
    }


def frame(picture: Row, looks: Array, point: tuple[float, float] | None, is_scored: bool) -> Row:
    """Return one tolerance. `point` is its best guess and utility, once those are measured."""
    guess, texts = point[0] if point else picture["guess"], dict(picture["texts"])
    if is_scored:
        bound = picture["is_lower_bound"]
        texts["best_guess"] = "…" if guess is None else risk_text("best_guess", guess, bound)
        texts["utility"] = f"{point[1]:.3f}" if point else "…"
    roles = picture["blocks"][picture["nodes"]]
    return {
        "synthetic": _plain(picture["synthetic"]),
        "certain": [indices.tolist() for indices in picture["certain"]],
        "roles": roles.tolist(),
        "looks": (looks[roles] % N_LOOKS).tolist(),
        "crowds": picture["crowds"],
        "pooling": picture["pooling"],
        "texts": texts,
    }


def front_of(points: Mapping[int, tuple[float, float]]) -> list[tuple[float, float]]:
    """Return the points that no other beats, by rising risk."""
    known = sorted(points.values())
    return list(compress(known, on_front(*np.reshape(known, (-1, 2)).T)))


def point_of(rows: Sequence[Row], exactness: Exactness) -> tuple[float, float]:
    """Return the best guess and the utility, from the rows of `scored`."""
    guess = exactness.figure(rows[0]["best_guess"], rows[0]["scored_guess"])
    return float(guess), fmean(row["utility"] for row in rows)


def _drawn(graph: Graph, scene: Scene) -> dict[str, Array]:
    """A node's size goes by its degree in this very graph."""
    ends, inside = among(scene.nodes, graph.edges, graph.n_nodes)
    return {
        "nodes": np.column_stack([scene.places * RADIUS, node_sizes(graph, scene)]).round(1),
        "ends": ends.astype(np.int16).ravel(),
        "thicknesses": np.array(thicknesses(graph, inside)),
    }


def _plain(drawn: Mapping[str, Array]) -> dict[str, Any]:
    return {name: numbers.tolist() for name, numbers in drawn.items()}
