"""The graph that everything else works on.

`model` has the immutable `Graph`: nodes are positions, and `labels` give their names. It may have
directions, `weights`, two `sides` and a `log` of times. `structure` has adjacency rows, triangles
and components, and `sparse` the helpers for sparse tables.
"""

from eprealize.graph.model import Graph as Graph  # where pickled graphs look for it
