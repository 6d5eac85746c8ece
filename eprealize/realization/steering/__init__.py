"""Further switches that bring a sample to the kept numbers of its release."""
