"""The way out: from a decision to the files to share, and the record to keep.

Nothing made from an owner's graph leaves but through the `door`, which checks the verdict. A
decision that has passed it is frozen as a `publication`, and both sets of files come from that.
`handover` has the files of samples and tables. `folders` writes the two sets to the disk, and
`scripting` has the public `publish`.
"""
