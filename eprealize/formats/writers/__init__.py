"""One writer per format. Each yields a file in pieces, the same bytes for the same graph."""
