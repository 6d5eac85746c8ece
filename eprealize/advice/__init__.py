"""The adviser: the most useful setting that stays within the owner's limits.

`advising` has the public `advise`, and `spec` what it is asked. The work gets dearer in three
stages, so each takes fewer settings than the one before: `screening` needs only the counts,
`candidates` are sampled, and the best of those is attacked in full. `searching` decides which
settings go through them. `reasons` puts the outcome in words, and `remedies` finds what would help
if nothing useful fits.
"""
