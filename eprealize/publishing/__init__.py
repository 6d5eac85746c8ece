"""The way out: the `door` checks and records, and a `publication` makes the files of a `handover`.

`folders` writes them to the disk, and has the public `publish`.
"""
