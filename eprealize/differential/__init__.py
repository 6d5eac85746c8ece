"""The release with a guarantee: all of its mechanism, and nothing else.

Only the four `steps` read the edges, each through `noise` that OpenDP draws and accounts for.
`estimates` cleans up their noisy outputs, and `making` builds a release from those. To check the
guarantee, it is enough to read this folder.
"""
