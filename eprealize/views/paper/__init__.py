"""The report of `eprealize reproduce`: our tables and charts beside the published ones."""
