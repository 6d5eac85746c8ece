"""Graphs built from a release. Nothing here ever sees the original graph."""
