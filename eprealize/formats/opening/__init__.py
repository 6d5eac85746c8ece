"""From a file's bytes to text in a known format.

`archives` unpacks it, `decoding` makes UTF-8 of it, and `signatures` tells its format by its
content, or names the kind of file that cannot be read.
"""
