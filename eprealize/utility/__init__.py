"""How well a synthetic graph stands in for the original.

`score` has the public `compare`: seven `scalars` and four `centralities`. Steering aims at several
of those, so `behaviour` scores what nothing aims at, such as `epidemics` and `consensus`.
`diffusion` is the paper's measure, and `timing` compares two logs.
"""
