"""The paper's experiments, run again.

`reproduction` makes its tables, `scaling` times the method on growing graphs, and `agreement`
compares our figures with the published ones.
"""
