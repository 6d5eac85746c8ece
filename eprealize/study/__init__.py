"""Questions that take many releases and samples to answer."""
