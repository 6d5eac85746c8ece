"""Writers for each format of `formats.writing`.

They yield a file in `pieces`, so that a large graph needs no second copy in memory.
"""
