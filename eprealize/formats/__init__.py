"""Files to graphs, and graphs to files.

`reading` has the public `read_graph`. A file is first unpacked and decoded (`opening`), and then
read as one of the `networks` formats or as one of the `tables`. Each reader gives a `Parsed`, from
which the graph is built. What was guessed or dropped goes into a `report`, and a `doubt` that the
file cannot settle goes back to the user. `writing` and its `writers` go the other way.
"""
