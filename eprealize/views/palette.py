"""Colours that readers with any colour vision can tell apart, each paired with a shape."""

from typing import NamedTuple

# Okabe and Ito's palette, with three of Tol's.
ROLE_COLOURS = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9",
    "#D55E00", "#8C6BB1", "#999933", "#44AA99", "#AA4499",
)  # fmt: skip
_COLOUR_NAMES = (
    "blue", "yellow", "green", "pink", "light blue",
    "orange", "violet", "olive", "teal", "purple",
)  # fmt: skip
ROLE_SHAPES = ("dot", "square", "triangle", "diamond", "triangleDown", "hexagon", "star")
ORIGINAL = "#7A8591"
MARKED = "#D6336C"
ACCENT = "#0B7A85"


class Look(NamedTuple):
    """How a method appears in every chart."""

    colour: str
    symbol: str
    dash: str = "solid"


LOOKS = {
    "profile": Look("#0072B2", "circle"),
    "quotient": Look("#E69F00", "square"),
    "profile-steered": Look("#56B4E9", "diamond", "dash"),
    "quotient-steered": Look("#CC79A7", "cross", "dash"),
    "crowds": Look("#AA4499", "pentagon"),
    "crowds-steered": Look("#44AA99", "hexagram", "dash"),
    "private": Look("#0B7A85", "star-diamond"),
    "sbm": Look("#009E73", "triangle-up", "dot"),
    "configuration": Look("#8C6BB1", "x"),
    "havel-hakimi": Look("#D55E00", "star"),
    "nest": Look("#999933", "hexagon"),
}


def look_of(method: str) -> Look:
    """Return a method's look. One that has none of its own is grey."""
    return LOOKS.get(method, Look(ORIGINAL, "octagon"))


def role_colour(block: int) -> str:
    """Return a role's colour. With its shape, it repeats only after 70 roles."""
    return ROLE_COLOURS[block % len(ROLE_COLOURS)]


def shape_name(block: int) -> str:
    """Return what a role's nodes look like, as in "orange squares"."""
    shape = role_shape(block).replace("triangleDown", "downward triangle")
    return f"{_COLOUR_NAMES[block % len(ROLE_COLOURS)]} {shape}s"


def role_shape(block: int) -> str:
    """Return a role's shape in a drawing."""
    return ROLE_SHAPES[block % len(ROLE_SHAPES)]
