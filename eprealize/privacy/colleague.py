"""The colleague, who knows everyone's value of one attribute, or of all."""

from collections.abc import Iterator, Sequence

import numpy as np

from eprealize.compiled import Array
from eprealize.privacy.attack_input import AttackInput, Outcome
from eprealize.privacy.columns import Column, telling_columns
from eprealize.privacy.fitting import Table
from eprealize.progress import steps

_AFFINITIES = 3, 10, 30  # how many times as likely an edge may be inside a group
_AVERSIONS = 1 / 3, 1 / 30
_NAMED = 3


def colleague_outcomes(inputs: AttackInput) -> Iterator[tuple[str, Outcome]]:
    """Yield the outcome with each attribute, and then with all at once."""
    columns, tables = telling_columns(inputs.original, inputs.named), inputs.tables
    best: dict[str, tuple[Outcome, Array, float]] = {}
    for column in steps(columns, len(columns), "Trying each attribute"):
        factors = _factors(column)
        priors = [[(column.groups, factor)] for factor in factors]
        outcomes = _outcomes(inputs, priors, tables.get(column.name, []))
        top = max(range(len(factors)), key=lambda at: outcomes[at].found)
        if known := best.get(column.name):  # as values and as bands
            outcomes.append(known[0])
        if not known or outcomes[top].found > known[0].found:
            known = outcomes[top], column.groups, factors[top]
        best[column.name] = Outcome.best(outcomes), *known[1:]
    yield from ((name, best[name][0]) for name in inputs.original.attributes if name in best)
    if len(best) > 1:
        # Attributes often tell the same, and then each counts for less.
        singles = [each[1:] for each in best.values()]
        softer = [(groups, factor**0.5) for groups, factor in singles]
        priors = [singles, [singles[0], *softer[1:]], softer]
        together = _outcomes(inputs, priors, [table for each in tables.values() for table in each])
        names = [name for name in inputs.original.attributes if name in best]
        used = " + ".join(names[:_NAMED] + (["…"] if names[_NAMED:] else []))
        yield used, Outcome.best([*together, *(each[0] for each in best.values())])


def _factors(column: Column) -> Sequence[float]:
    return _AVERSIONS if column.pull < 0.8 else _AFFINITIES


def _outcomes(
    inputs: AttackInput, priors: Sequence[Sequence[tuple[Array, float]]], tables: list[Table]
) -> list[Outcome]:
    """Return the best outcome for each prior: some groupings, with a factor inside groups."""
    candidates = inputs.candidates(priors[0][0][0])
    starts, found = list(candidates.starts(inputs.clues)), []
    for factors in priors:
        lift = np.ones(len(candidates.ends))
        for groups, factor in factors:
            lift[np.equal(*groups[candidates.ends].T)] *= factor
        attacks = (
            candidates.attack(start * lift, used)
            for start in starts
            for used in ([[], tables] if tables else [[]])
        )
        found.append(Outcome.best(map(inputs.outcome, attacks)))
    return found
