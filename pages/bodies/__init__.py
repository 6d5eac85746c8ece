"""The `frame` around every page, and the forms, tabs and lessons that fill one page each."""
