"""Outbreaks on dense matrices, step by step. This shares no code with the package."""

from collections.abc import Iterable

import numpy as np


def final_size(
    weights: np.ndarray, beta: float, removed: Iterable[int] = (), runs: int = 1500
) -> float:
    """The mean number that fall ill, from one random start among those who are left."""
    random, n = np.random.default_rng(0), len(weights)
    well = np.ones((runs, n), bool)
    well[:, list(removed)] = False
    ill = np.zeros((runs, n), bool)
    ill[np.arange(runs), random.choice(np.flatnonzero(well[0]), runs)] = True
    well &= ~ill
    cases = runs
    while len(ill):
        caught = well & (random.random(ill.shape) < -np.expm1(-beta * (ill @ weights)))
        cases += caught.sum()
        ill, well = caught | ill & (random.random(ill.shape) > 0.2), well & ~caught
        going = ill.any(axis=1)
        ill, well = ill[going], well[going]
    return cases / runs


def beta_reaching(weights: np.ndarray, share: float) -> float:
    low, high = np.log(1e-7), 0
    for _ in range(12):
        middle = (low + high) / 2
        is_below = final_size(weights, np.exp(middle), runs=400) < share * len(weights)
        low, high = (middle, high) if is_below else (low, middle)
    return np.exp(middle)


def prevented(weights: np.ndarray, beta: float) -> np.ndarray:
    """The share of cases that vaccinating the top tenth prevents: by degree, and by strength."""
    count, plain = round(len(weights) / 10), final_size(weights, beta)
    ranks = np.argsort(-(weights > 0).sum(axis=1)), np.argsort(-weights.sum(axis=1))
    return np.array([1 - final_size(weights, beta, top[:count]) / plain for top in ranks])


def contact_matrix(weights: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The weight between each two groups, once."""
    member = np.eye(groups.max() + 1)[groups]
    both_ways = member.T @ weights @ member
    return np.triu(both_ways) - np.diag(both_ways.diagonal()) / 2
