"""The lessons of the Learn page, one function each. `controls` has what they share."""
