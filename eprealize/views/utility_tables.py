"""Tables that set the original beside each method, from one row per method."""

import math
from collections.abc import Callable

import pandas as pd

from eprealize.graph.model import Graph
from eprealize.release.kept import NUMBERS
from eprealize.release.model import Release
from eprealize.trial.measures import average_ranks
from eprealize.trial.topics import TOPICS
from eprealize.utility.centralities import CENTRALITIES, estimated_centralities
from eprealize.utility.directions import DIRECTED_VECTORS, directed_scalars
from eprealize.utility.scalars import SCALARS, scalars
from eprealize.utility.unscored import UNSCORED, path_length_is_estimate, unscored
from eprealize.views.tradeoff import by_method
from eprealize.views.words import METHOD_WORDS, TERMS, number, percent

_SCORED = TERMS | {"reciprocity": TERMS["reciprocity_share"]}  # a release keeps it as a count


def score_table(graph: Graph, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the parts of the utility: each method's mean value, and its error."""
    ranks = average_ranks(summary[[f"{name}_error" for name in SCALARS]])
    numbers = scalars(graph) | (directed_scalars(graph) if graph.directed else {})
    vectors = (*CENTRALITIES, *DIRECTED_VECTORS * graph.directed)

    def column(row: pd.Series) -> list[str]:
        values = [number(row[name]) + _error(row[f"{name}_error"]) for name in numbers]
        errors = [f"{row[f'{name}_error']:.3f}" for name in vectors]
        return [f"{row['utility']:.3f}", *values, *errors, f"{ranks[row.name]:.2f}"]

    estimated = estimated_centralities(graph)
    names = [_SCORED[name].name for name in numbers]
    names += [f"{TERMS[c].name} error{' (est.)' if c in estimated else ''}" for c in vectors]
    return _table(
        ["Utility", *names, "Average rank"], ["", *map(number, numbers.values())], summary, column
    )


def outside_table(graph: Graph, summary: pd.DataFrame) -> pd.DataFrame:
    """Return the figures outside the score."""
    estimated = set(estimated_centralities(graph))
    if path_length_is_estimate(graph):
        estimated.add("path_length")
    names = {name: _marked(TERMS[name].name, name in estimated) for name in UNSCORED}
    for prefix, title in (("rank_correlation", "rank correlation"), ("top_kept", "top kept")):
        for c in CENTRALITIES:
            names[f"{prefix}_{c}"] = _marked(f"{TERMS[c].name}: {title}", c in estimated)
    original = [number(unscored(graph)[name]) for name in UNSCORED]
    return _table(list(names.values()), original, summary, lambda r: [number(r[n]) for n in names])


def steering_table(graph: Graph, release: Release, summary: pd.DataFrame) -> pd.DataFrame:
    """Return what steering aims at, then what it does not, for plain and steered samples."""
    aimed = [name for name in NUMBERS if name in release.kept]
    diffusion_is_estimate = bool(summary["diffusion_is_estimate"].any())
    names = {name: f"Aimed at: {_SCORED[name].name.lower()}" for name in aimed}
    for name in UNSCORED:
        is_estimate = name == "path_length" and path_length_is_estimate(graph)
        is_aimed = name == "modularity" and TOPICS["communities"].is_aimed_at(release)
        names[name] = _marked(
            f"{'Aimed' if is_aimed else 'Not aimed'} at: {TERMS[name].name.lower()}", is_estimate
        )
    real = scalars(graph) | unscored(graph) | (directed_scalars(graph) if graph.directed else {})
    original = [number(real[name]) for name in names]
    names["diffusion_3"] = _marked("Not aimed at: diffusion error, step 3", diffusion_is_estimate)
    names["utility"] = TERMS["utility"].name

    def column(row: pd.Series) -> list[str]:
        texts = [(percent if name == "diffusion_3" else number)(row[name]) for name in names]
        return [*texts, percent(row["overlap"])]

    return _table([*names.values(), "Edge overlap, measured"], original, summary, column)


def _table(
    names: list[str],
    original: list[str],
    summary: pd.DataFrame,
    column: Callable[[pd.Series], list[str]],
) -> pd.DataFrame:
    columns = {
        METHOD_WORDS[method].name: column(part.iloc[0]) for method, part in by_method(summary)
    }
    padded = original + [""] * (len(names) - len(original))
    return pd.DataFrame({"Figure": names, "Original": padded, **columns})


def _error(error: float) -> str:
    return "" if math.isnan(error) else f"  ({error:.0%})"


def _marked(name: str, is_estimate: bool) -> str:
    return f"{name} (estimate)" if is_estimate else name
