"""`Graph` (`model`), its `labels` and `weights`, its `structure`, and `sparse` tables."""

from eprealize.graph.model import Graph as Graph  # where pickled graphs look for it
