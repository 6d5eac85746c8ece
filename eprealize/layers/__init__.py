"""One layer at a time: the pairs of nodes inside a role, or between two.

Once each node's counts are given, layers are independent. `realizability` tells whether a layer has
a graph, and `stubs` builds one by Havel–Hakimi. `forced` finds the edges that all of its graphs
have, `odds` gives the chance of the others, and `search` lists the graphs of a small layer.
"""
