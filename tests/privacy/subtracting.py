"""Attacks on saved files that share no code with ours."""

import numpy as np

from tests.support import saved_table


def pairs_of(sizes):
    return np.maximum(np.outer(sizes, sizes) - np.diag(sizes * (sizes + 1) / 2), 1)


def groups_by_name(column, names):
    """Return each person's position among the names. One that is not named is among "other"."""
    parts = [str(name).strip("()").split(" or ") for name in names]
    home = {part: at for at, each in enumerate(parts) for part in each}
    return np.array([home.get(str(value), home.get("other")) for value in column])


def figures(sizes, table):
    """Return the sizes, the number of edges, and each cell's density over the mean density."""
    n_edges = np.triu(table).sum()
    density = table / pairs_of(sizes) / (n_edges / np.triu(pairs_of(sizes)).sum())
    return np.concatenate([sizes, [n_edges], density[np.triu_indices(len(sizes))]])


def leaver_chances(adjacency, groups, pairs_of_files, attribute):
    """Return, for each pair of files, the chance of each value for whoever only the first has.

    The amounts of noise are read off the first files, which are all draws of one release.
    """
    members = np.eye(groups.max() + 1)[groups]

    def exact(is_in):
        ends = members[is_in].T @ adjacency[np.ix_(is_in, is_in)] @ members[is_in]
        return figures(members[is_in].sum(axis=0), ends - np.diag(ends.diagonal() / 2))

    everyone = np.arange(len(groups))
    expected = exact(everyone >= 0) - np.array([exact(everyone != person) for person in everyone])
    before, after = (
        np.array([figures(*saved_table(fields, attribute)[1:]) for fields in each])
        for each in zip(*pairs_of_files, strict=True)
    )
    variance = 2 * before.var(axis=0) + 1e-9
    variance[: members.shape[1]] *= members.shape[1] / (members.shape[1] - 1)  # their sum is known
    scores = ((before - after) / variance) @ expected.T - (expected**2 / variance).sum(axis=1) / 2
    chances = np.exp(scores - scores.max(axis=1, keepdims=True)) @ members
    return chances / chances.sum(axis=1, keepdims=True)


def solved(adjacency, groups, unknown, fields, attribute, random):
    """Return values for the unknown, by swapping theirs until the table fits."""
    names, _, table = saved_table(fields, attribute)

    def misfit(values):
        members = np.eye(len(names))[values]
        ends = members.T @ (adjacency @ members)
        return (np.square(ends - np.diag(ends.diagonal() / 2) - table) / (table + 1)).sum()

    values = groups.copy()
    values[unknown] = random.permutation(groups[unknown])
    now = misfit(values)
    best = now, values.copy()
    for heat in np.geomspace(1, 0.005, 1500):
        pair = random.choice(unknown, 2, replace=False)
        values[pair] = values[pair[::-1]]
        if (then := misfit(values)) < now + heat * random.exponential():
            now = then
            best = min(best, (now, values.copy()), key=lambda each: each[0])
        else:
            values[pair] = values[pair[::-1]]
    return best[1][unknown]
