"""From a release to synthetic graphs. Nothing here ever gets the original.

`sampling` has the public `sample`. It builds one graph with the counts, and mixes it by `switching`
edges within layers. Then come the steps for what else the release keeps: `steering` for numbers and
groups, `weighing` for weights, and `timing` for a log. Each sample is counted again before it is
returned. `enumeration` lists all graphs of a small release.
"""
