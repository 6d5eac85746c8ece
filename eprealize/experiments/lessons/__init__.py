"""What the lessons compute. Their pictures are in `views`, and their words in the pages.

`examples` has the small graphs, `stepwise` runs refinement one split at a time, and `typed` reads
the counts that a class types in.
"""
