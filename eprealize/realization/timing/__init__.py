"""A sample's log: cutting its weights into `episodes`, then `annealing` their starts."""
