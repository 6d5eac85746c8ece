"""Grouping nodes into roles: refinement, pooling, the profile and the quotient."""
