"""The release: all that a recipient gets to see.

A `Release` (in `model`) has one kind of `counts`, perhaps some `kept` summaries, and an `exactness`
that says whether its numbers are the graph's own. `making` builds one from a graph. `pseudonyms`
orders its nodes by what it says of them. `file_text` writes it, `loading` reads and checks it, and
`versions` keeps old files readable.
"""
