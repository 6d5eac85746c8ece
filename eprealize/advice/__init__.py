"""The adviser: `screening` many settings, `searching` among a few, and giving `reasons`."""
