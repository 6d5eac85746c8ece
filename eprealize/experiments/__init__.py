"""Many trials at once: sweeps, the `paper`'s experiments, and the `lessons` of Learn."""
