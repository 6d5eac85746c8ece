"""Graph files: one reader per format, the writers, and the report of what was understood."""
