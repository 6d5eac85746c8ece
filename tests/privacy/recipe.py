"""The attacks as the manual states them, on dense matrices: the reference for ours."""

import numpy as np

import eprealize as ep


def fit(prior, wanted, blocks, groups=None, mixing=None, rounds=150):
    """Scale x·y·s / (1 + x·y·s) until each node has its wanted edges into each block."""
    member = np.eye(blocks.max() + 1)[blocks]
    x, z = (wanted > 0) * 1.0, 1.0 if mixing is None else (mixing > 0) * 1.0
    for _ in range(rounds):
        odds = prior * x[:, blocks] * x[:, blocks].T
        odds *= 1 if mixing is None else z[groups][:, groups]
        chance = odds / (1 + odds)
        x *= (wanted / np.maximum(chance @ member, 1e-12)) ** 0.45
        if mixing is not None:
            of = np.eye(len(mixing))[groups]
            z *= (mixing / np.maximum(of.T @ chance @ of, 1e-12)) ** 0.3
    return chance


def found(chance, sought):
    """Name as many pairs as there are edges to find, with ties in random order."""
    upper = np.triu_indices(len(chance), 1)
    order = np.lexsort((np.random.default_rng(0).random(len(upper[0])), -chance[upper].round(9)))
    return sought[upper][order[: int(sought.sum()) // 2]].mean()


def outsider(graph, release):
    real = graph.to_scipy().toarray()
    best = found(fit(1 - np.eye(len(real)), release.profile.toarray(), release.blocks), real)
    if release.kept or release.attributes:
        votes = sum(g.to_scipy() for g in ep.sample(release, 60, seed=5))
        best = max(best, found(votes.toarray() / 60, real))
    return best


def colleague(graph, release, name):
    real = graph.to_scipy().toarray()
    groups = np.unique(list(map(str, graph.attributes[name])), return_inverse=True)[1]
    of = np.eye(groups.max() + 1)[groups]
    table = (groups, of.T @ real @ of) if name in release.attributes else ()
    priors = (np.where(of @ of.T, r, 1) * (1 - np.eye(len(real))) for r in (3, 10, 30))
    wanted = release.profile.toarray()
    return max(found(fit(prior, wanted, release.blocks, *table), real) for prior in priors)


def insider(graph, release, share, seed):
    real = graph.to_scipy().toarray()
    chosen = np.random.default_rng(seed).permutation(graph.edges)[: round(share * graph.n_edges)]
    known = ep.Graph.from_edges(chosen, graph.n_nodes).to_scipy().toarray()
    d = known.sum(axis=1) + 1
    prior = ((known / d) @ known + 0.1 * np.outer(d, d) / d.sum()) * (1 - known - np.eye(len(d)))
    wanted = (real - known) @ np.eye(release.n_blocks)[release.blocks]
    return found(fit(prior, wanted, release.blocks), real - known)


def _features(known, groupings, u, v):
    d = known.sum(axis=1)
    s = known / np.sqrt(np.outer(d, d).clip(1))
    common, two = known @ known, s @ s
    tables = [common, (known / d.clip(1)) @ known, common / np.sqrt(np.outer(d, d).clip(1))]
    tables += [two, two @ s, np.minimum.outer(d, d), np.maximum.outer(d, d)]
    values, vectors = np.linalg.eigh(s)
    for rank in (4, 12, 32):
        top = np.argsort(-np.abs(values))[:rank]
        scaled = vectors[:, top] * values[top]
        unit = scaled / (np.linalg.norm(scaled, axis=1, keepdims=True) + 1e-9)
        tables += [scaled @ vectors[:, top].T, unit @ unit.T]
    for groups in groupings:
        of = np.eye(groups.max() + 1)[groups]
        mixing = of.T @ known @ of / np.outer(of.sum(axis=0), of.sum(axis=0))
        share = (known @ of / d.clip(1)[:, None])[:, groups]
        tables += [of @ of.T, mixing[groups][:, groups]]
        tables += [np.minimum(share, share.T), np.maximum(share, share.T)]
    return np.column_stack([table[u, v] for table in tables])


def learning_insider(graph, release, seed):
    """Boosted trees on three draws of hidden edges, judging every pair."""
    from sklearn.ensemble import HistGradientBoostingClassifier

    def matrix(edges):
        return ep.Graph.from_edges(edges, graph.n_nodes).to_scipy().toarray().astype(float)

    random, real = np.random.default_rng(seed), matrix(graph.edges)
    columns = graph.attributes.values()
    groupings = [np.unique(list(map(str, each)), return_inverse=True)[1] for each in columns]
    chosen = graph.edges[
        np.random.default_rng([0, seed]).permutation(graph.n_edges) < round(graph.n_edges / 2)
    ]
    known, fifth = matrix(chosen), len(chosen) // 5
    free = np.argwhere(np.triu(1 - known, 1))
    rows = []
    for _ in range(3):
        hidden, rest = np.split(random.permutation(chosen), [fifth])
        pairs = np.concatenate([hidden, random.choice(free, 20 * fifth)])
        rows.append(_features(matrix(rest), groupings, *pairs.T))
    answers = np.tile(np.arange(21 * fifth) < fifth, 3)
    trees = HistGradientBoostingClassifier(random_state=0).fit(np.concatenate(rows), answers)
    prior = np.zeros_like(real)
    prior[*free.T] = np.exp(
        trees.decision_function(_features(known, groupings, *free.T)).clip(-20, 20)
    )
    wanted = (real - known) @ np.eye(release.n_blocks)[release.blocks]
    return found(fit(prior + prior.T, wanted, release.blocks, rounds=60), real - known)
