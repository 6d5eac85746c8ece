"""Moving a sample towards the numbers and tables that its release keeps.

Every move is a switch within a layer, so the counts stay. `samples` is the way in, `state` has the
sample and its distance to the targets, and `rounds` decides what to aim at next. `search` accepts
or refuses each switch. `triangles`, `components` and `mixing` propose those that are likely to
help, and `dealing` first gives the nodes their groups.
"""
