"""Each colour has one meaning, on all pages. A shape or a dash always goes with it.

Hues are scarce, so methods do not get one each: all releases share one, all other methods another,
and their marks tell them apart.
"""

from typing import NamedTuple

_ROLES = {  # Okabe and Ito's, which readers with any colour vision tell apart, and three of Tol's
    "blue": "#0072B2",
    "yellow": "#E69F00",
    "green": "#009E73",
    "pink": "#CC79A7",
    "light blue": "#56B4E9",
    "violet": "#8C6BB1",
    "olive": "#999933",
    "purple": "#AA4499",
}
ROLE_COLOURS = tuple(_ROLES.values())
GROUP_COLOURS = ("#5B5FEF", "#9ACD32", "#F4978E", "#5FD3C3", "#E85BE0", "#C3B1F7")
SHAPES = {  # by its name in drawings: its name in Plotly, and its character
    "dot": ("circle", "●"),
    "square": ("square", "■"),
    "triangle": ("triangle-up", "▲"),
    "diamond": ("diamond", "◆"),
    "triangleDown": ("triangle-down", "▼"),
    "hexagon": ("hexagon", "⬢"),
    "star": ("star", "★"),
}
ORIGINAL = "#7A8591"
RELEASED = "#0B8A96"
OTHER_METHOD = "#A0714F"
DANGER = "#D6336C"
ILL = "#E8590C"
GUIDE = "#B4BBC4"
MEANINGS = {
    "a role": ROLE_COLOURS,
    "a community, or the value of an attribute": GROUP_COLOURS,
    "the original": (ORIGINAL,),
    "a release, and what is made from it": (RELEASED,),
    "another method, for comparison": (OTHER_METHOD,),
    "danger: a proved edge, a broken limit, a private file": (DANGER,),
    "ill": (ILL,),
    "no data: an outline, or a line to go by": (GUIDE,),
}
N_LOOKS = len(ROLE_COLOURS) * len(SHAPES)
"""After so many roles, a colour comes again with the same shape."""


class Look(NamedTuple):
    """How a method appears in every chart."""

    colour: str
    symbol: str
    dash: str = "solid"


LOOKS = {
    "profile": Look(RELEASED, "circle"),
    "crowds": Look(RELEASED, "star", "dashdot"),
    "quotient": Look(RELEASED, "square", "dash"),
    "profile-steered": Look(RELEASED, "diamond", "longdash"),
    "crowds-steered": Look(RELEASED, "hexagram", "longdashdot"),
    "quotient-steered": Look(RELEASED, "cross", "dot"),
    "private": Look(RELEASED, "hourglass"),
    "sbm": Look(OTHER_METHOD, "triangle-up", "dot"),
    "configuration": Look(OTHER_METHOD, "x"),
    "havel-hakimi": Look(OTHER_METHOD, "triangle-down", "dash"),
    "nest": Look(OTHER_METHOD, "bowtie", "dashdot"),
}


class Mark(NamedTuple):
    """How a node is drawn. The shape is one of `SHAPES`."""

    colour: str
    shape: str


def look_of(method: str) -> Look:
    """Return a method's look. A kind of release that has none of its own gets a spare mark."""
    return LOOKS.get(method, Look(RELEASED, "octagon"))


def role_mark(look: int) -> Mark:
    """Return the mark of a role, given its number from `Looks`."""
    return Mark(ROLE_COLOURS[look % len(ROLE_COLOURS)], list(SHAPES)[look % len(SHAPES)])


def group_mark(group: int) -> Mark:
    """Return the mark of a community, or of a value."""
    return role_mark(group)._replace(colour=GROUP_COLOURS[group % len(GROUP_COLOURS)])


def shape_name(look: int) -> str:
    """Return what a role's nodes look like, as in "yellow squares"."""
    shape = role_mark(look).shape.replace("triangleDown", "downward triangle")
    return f"{list(_ROLES)[look % len(_ROLES)]} {shape}s"


def shades_of(colour: str) -> list[tuple[int, str]]:
    """Return the scale of a heat map, from nearly white to a colour."""
    return [(0, "whitesmoke"), (1, colour)]
