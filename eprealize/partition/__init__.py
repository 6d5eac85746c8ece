"""Grouping nodes into roles, and roles into crowds.

`finding` has the public `find_partition`. It starts from the `initial` groups, runs the
`refinement`, and may pool small roles (`pooling`). `model` has the `Partition`, with its profile
and quotient. `crowding` splits roles into crowds, and `louvain` finds communities. Nothing here
depends on names, or on the order of a file.
"""
