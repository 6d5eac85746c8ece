"""Graphs that need no file of the user's.

`bundled` has the named data sets, and fetches the three citation graphs. `families` draws random
graphs of any size. `made_up` is an invented firm with teams, jobs, weights and times, on which
every feature can be tried.
"""
