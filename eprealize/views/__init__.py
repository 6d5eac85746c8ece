"""Words, charts, drawings and files for people to read. Used by the pages and the commands."""
