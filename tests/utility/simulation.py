"""Outbreaks on dense matrices, step by step. This shares no code with the package."""

import numpy as np


def final_size(weights, beta, removed=(), runs=1500):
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


def beta_reaching(weights, share):
    low, high = np.log(1e-7), 0
    for _ in range(12):
        middle = (low + high) / 2
        is_below = final_size(weights, np.exp(middle), runs=400) < share * len(weights)
        low, high = (middle, high) if is_below else (low, middle)
    return np.exp(middle)


def prevented(weights, beta):
    """The share of cases that vaccinating the top tenth prevents: by degree, and by strength."""
    count, plain = round(len(weights) / 10), final_size(weights, beta)
    ranks = np.argsort(-(weights > 0).sum(axis=1)), np.argsort(-weights.sum(axis=1))
    return np.array([1 - final_size(weights, beta, top[:count]) / plain for top in ranks])
