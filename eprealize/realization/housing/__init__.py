"""Made-up households for a sample of the links outside them.

`living` deals the people to households, `rewiring` makes the outside links fit those, and `homes`
is the whole step, with the links at home.
"""
