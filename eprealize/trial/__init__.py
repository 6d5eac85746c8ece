"""A `recipe` tried on a graph: its samples, `measures` and `assessment`, run as `jobs`."""
