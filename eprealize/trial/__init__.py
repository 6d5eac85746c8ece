"""A setting tried on a graph. Pages, commands, the adviser and the record all measure here.

A `recipe` says what to release, and a `Trial` (in `model`) works out its roles, release, risk and
samples when first asked. `jobs` keeps the results and runs them in the background. `topics` says
what the samples are good for, and `assessment` gives the verdict on the limits.
"""
