"""Releases in a few lines of plain text, or as fields for JSON."""

from dataclasses import replace
from typing import Any

import numpy as np

from eprealize.graph.model import Graph
from eprealize.privacy.figures import FIGURES
from eprealize.privacy.predicted_risk import assess_risk
from eprealize.release.kept.columns import value_name
from eprealize.release.kept.grouping import Grouping
from eprealize.release.kept.placing import placed
from eprealize.release.kept.times import Times
from eprealize.release.model import (
    Release,
    counts_of,
    exactness_of,
    groupings_of,
    part_of,
    parts_of,
)
from eprealize.trial.model import Trial, risk_row
from eprealize.views.graph_summary import edge_count
from eprealize.views.words import METHOD_WORDS, TERMS, number, percent, risk_text
from eprealize.wording import counted

_NOISY = (
    "All its numbers are noisy. Predicted figures take them as exact, and so overstate the risk."
)
_LISTED = 12
UNKNOWN = "not known"
_ORIGINS = {
    "initial": "Its roles follow given groups, so it shows which nodes share a group.",
    "pooled": "Small roles were merged (pooled), so counts may differ by more than the chosen ε.",
}


def risk_texts(release: Release, scored_guess: float = 0.0) -> dict[str, str]:
    """Return the risk figures as they are shown everywhere, by their name in `TERMS`.

    Where the original is at hand, pass what the attack scores on it.
    """
    risk = assess_risk(release)
    guess = exactness_of(release).figure(risk.best_guess, scored_guess)
    risk = replace(risk, best_guess=float(guess))
    texts = {n: risk_text(n, f.value(risk), risk.is_lower_bound) for n, f in FIGURES.items()}
    if len(risk.unique_nodes) == release.n_nodes:  # it cannot be more
        texts["unique_nodes"] = number(release.n_nodes)
    if not exactness_of(release).has_real_roles:
        texts |= {"unique_nodes": "does not apply", "overlap": f"up to about {risk.overlap:.0%}"}
        if not scored_guess:  # noisy counts promise far more than an attack finds
            texts["best_guess"] = UNKNOWN
    return texts


def release_fields(release: Release) -> dict[str, Any]:
    """Return a release's settings and risk figures."""
    return {
        "kind": release.kind,
        "nodes": release.n_nodes,
        "edges": release.n_edges,
        "epsilon": release.epsilon if release.crowds is None else None,
        "budget": release.budget,
        "blurred": release.blurred,
        "kept": dict(release.kept),
        "communities": next(
            (len(g.sizes) for g in groupings_of(release) if g.attribute is None), None
        ),
        "attributes": list(release.attributes),
        "directed": release.directed,
        "weighted": release.weighted,
        "timed": part_of(release, Times) is not None,
        **risk_row(release),
        "crowd": release.crowd,
    }


def release_sentence(release: Release) -> str:
    """Return what a release holds."""
    tolerance = f"at tolerance {release.epsilon:g}"
    if "pooled" in release.origin:
        tolerance = f"whose pooling widened the tolerance to {release.epsilon:g}"
    if release.crowds is not None:
        totals, about = ("Blurred totals", "about ") if release.blurred else ("Totals", "")
        crowds = counted(int(release.crowds.max()) + 1, "crowd")
        return (
            f"{totals} of {crowds} of {release.crowd:,} nodes or more: "
            f"{counted(release.n_nodes, 'node')} and {about}{edge_count(release)}, in "
            f"{counted(release.n_blocks, 'role')}."
        )
    if release.budget:
        return (
            f"Noisy counts of {counted(release.n_nodes, 'node')} and about {edge_count(release)}, "
            f"in {counted(release.n_blocks, 'role')}, drawn with a budget of {release.budget:g}."
        )
    return (
        f"{METHOD_WORDS[release.kind].name} of {counted(release.n_nodes, 'node')} and "
        f"{edge_count(release)}, in {counted(release.n_blocks, 'role')} "
        f"{tolerance}."
    )


def also_held(release: Release) -> list[str]:
    """Return a sentence for each thing that a release tells besides its counts."""
    kept = ", ".join(f"{TERMS[name].name.lower()} {number(v)}" for name, v in release.kept.items())
    numbers = f"The release also holds these numbers, which samples are steered to: {kept}."
    sentences = [numbers] if kept else []
    for part in parts_of(release):
        sentences += part.sentences(counts_of(release))
    return sentences + [_ORIGINS[origin] for origin in release.origin]


def extras(release: Release) -> list[str]:
    """Return `also_held`, and what that means for the risk figures."""
    sentences = also_held(release)
    if not exactness_of(release).has_real_roles:
        sentences.append(_NOISY)
    elif sentences:
        sentences.append("An attacker can use that too, so the true risk may be higher than shown.")
    return sentences


def merging_sentences(trial: Trial) -> list[str]:
    """Return, for each attribute that a setting keeps, which values are shared and which merged."""
    kept = (each for each in groupings_of(trial.release) if each.attribute is not None)
    return [_merging_sentence(trial.graph, each) for each in kept]


def _merging_sentence(graph: Graph, kept: Grouping) -> str:
    placing = placed(graph, str(kept.attribute), kept.values)
    shared = f"“{kept.attribute}” is shared with {counted(len(kept.values), 'value')}"
    if len(kept.values) <= _LISTED:
        shared += f" ({'; '.join(map(value_name, kept.values))})"
    if not placing.is_merged.any():
        return f"{shared}, and nobody's is merged into another."
    column = graph.attributes[str(kept.attribute)]
    _, first = np.unique(placing.own[placing.is_merged], return_index=True)
    names = [value_name(column[node]) for node in np.flatnonzero(placing.is_merged)[first]]
    more = f" and {len(names) - _LISTED:,} more" if names[_LISTED:] else ""
    return (
        f"{shared}. These would set a few nodes apart, and do not show by themselves: "
        f"{', '.join(names[:_LISTED])}{more}."
    )


def release_lines(
    release: Release, scored_guess: float = 0.0, measured_overlap: float | None = None
) -> list[str]:
    """Return a release's settings and risk figures as lines of text."""
    lines = [release_sentence(release), *exactness_of(release).promises]
    for name, text in risk_texts(release, scored_guess).items():
        lines.append(f"{TERMS[name].name}: {text}. {TERMS[name].meaning}")
    if measured_overlap is not None:
        lines.append(f"Edge overlap, measured: {percent(measured_overlap)}.")
    return lines + extras(release)
