"""A visitor's choices, and their form in the URL. No word of a user's file is in that."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from eprealize.datasets.bundled import DATASETS
from eprealize.datasets.families import FAMILIES, MIN_NODES
from eprealize.decision.model import MOST_SHARED, Choices
from eprealize.errors import InputError
from eprealize.formats.writing import WRITABLE
from eprealize.graph.households import COMPONENTS
from eprealize.privacy.limits import ADJUSTABLE, AUDIENCES, LIMITS, risk_limits
from eprealize.trial.recipe import OPTIONS, Recipe
from eprealize.wording import listed
from pages.state.trails import linked_ledgers

OWN_FILE = "own-file"
MAX_NODES = 200_000
MAX_SAMPLES = 50
MAX_SEED = 2**53 - 1  # the most that a browser holds exactly
LEAST_BUDGET, MOST_BUDGET = 1e-6, 1e9
CHECKS = 9973
_OF_RECIPE = (*OPTIONS, "given")
_OF_ROLES = {"kind", "epsilon", "min_block", "groups", "crowd", "blur"}
_BY_GRAPH = (
    *("epsilon", "percentile", "min_block", "groups", "attributes", "given", "roles_from"),
    *("households", "keep_labels", "approval", "description"),
)
_APPROVED = ("graph_key", "recipe", "percentile", "budget", "audience", "limits", "keep_labels")
_IN_URL = {"count": "shared"}
_GRAPHS = (*DATASETS, *FAMILIES, OWN_FILE)
_NONE = "none"
OMISSIONS = {
    "nodes": "the node table",
    "directions": "the directions",
    "weights": "the weights",
    "times": "the times",
    "reading": "the corrections to the reading",
    "attributes": "the attributes to keep",
    "groups": "the groups",
    "households": "the households",
    "labels": "the choice of real labels",
    "release": "the stored release",
    "without": "the people to leave out",
    "earlier": "the earlier releases",
}
"""What a link cannot carry: it holds no data of the user's, and decides on sharing none."""


@dataclass(frozen=True)
class View(Choices):
    """An owner's choices, and those that only the dashboard has. It is all the state of a control.

    Attributes:
        graph: The name of a data set or a family, or `OWN_FILE`.
        percentile: If set, it gives the tolerance in place of the recipe's.
        budget: Set while a private release is wanted.
        samples: How many samples the figures are means of.
        count: How many are handed over, or 0 for as many.
        nodes: The size of a random graph.
        graph_seed: Its seed.
    """

    graph: str = "karate"
    recipe: Recipe = Recipe(epsilon=3, blur=True)  # noqa: RUF009 (it is frozen)
    percentile: int | None = None
    budget: float | None = None
    samples: int = 5
    count: int = 0
    nodes: int = 1000
    graph_seed: int = 1
    audience: str | None = "partner"
    # The rest is what a link has said, and is yet to be compared with the file.
    content: str = ""
    check: int | None = None  # in place of `content`, in links of 0.1.0 and 0.2.0
    draws: str = ""  # those links have `spent` in its place
    left: tuple[str, ...] = ()  # the graphs of which a release has left
    omits: tuple[str, ...] = ()

    @property
    def graph_key(self) -> tuple[str, int, int]:
        """All that decides which graph is shown."""
        if self.graph in FAMILIES:
            return self.graph, self.nodes, self.graph_seed
        return self.graph, 0, 0

    @property
    def by_graph(self) -> dict[str, Any]:
        """The choices that mean something else on another graph."""
        return {name: self[name] for name in _BY_GRAPH}

    def __getitem__(self, name: str) -> Any:
        return getattr(self.recipe if name in _OF_RECIPE else self, name)

    def changed(self, **changes: Any) -> "View":
        """Return this view with some choices replaced, which may be options of the recipe."""
        options = {name: changes.pop(name) for name in _OF_RECIPE if name in changes}
        moved = {name for name, value in options.items() if value != self[name]}
        if moved - {"selector"}:
            options.setdefault("given", None)  # a stored release belongs to its setting
        if moved & _OF_ROLES:
            options.setdefault("roles_from", 0)
        view = replace(self, recipe=replace(self.recipe, **options), **changes)
        is_approved = all(getattr(view, name) == getattr(self, name) for name in _APPROVED)
        return view if is_approved else view.unapproved()

    def unapproved(self) -> "View":
        """Return it less what was said of one very release, under one set of limits."""
        approval = replace(self.approval, approver="", rationale="", beyond_limits=False)
        return replace(self, approval=approval)

    def to_query(self) -> dict[str, str]:
        """Return the URL parameters: the graph, the tolerance and whatever is not the default."""
        texts = {name: _text(self[name]) for name in _PARSERS} | self.recipe.as_texts()
        hidden = {"epsilon"} if self.percentile is not None else set()
        if self.graph == OWN_FILE:
            hidden |= _private(self.recipe.groups)
        query = {n: _NONE if most is None else f"{most:.10g}" for n, most in self.limits.items()}
        for name, text in texts.items():
            if name not in hidden and (name in ("graph", "epsilon") or self[name] != _NEW[name]):
                query[_IN_URL.get(name, name)] = text
        if self.recipe.blur == self.recipe.has_crowds:  # see `from_query`
            query["blur"] = str(self.recipe.blur)
        return query

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> tuple["View", list[str]]:
        """Return the view in URL parameters, and the names of those that make no sense."""
        refused = _private(query.get("groups")) if query.get("graph") == OWN_FILE else ()
        limits, others, unusable = {}, {}, []
        for name in _LINKED:
            if (parameter := _IN_URL.get(name, name)) not in query or name in refused:
                continue
            value = _parsed(name, query[parameter])
            if value is None:
                unusable.append(parameter)
            elif name in ADJUSTABLE:
                limits[name] = None if value == _NONE else value
            else:
                others[name] = None if (name, value) == ("audience", _NONE) else value
        if others.get("kind") == "crowds":  # links from before blur was there say nothing of it
            others.setdefault("blur", False)
        return cls(limits=limits).changed(**others), unusable


_NEW = View()


def omissions(names: Collection[str]) -> str:
    """Return some of `OMISSIONS` in words."""
    return listed([words for name, words in OMISSIONS.items() if name in names])


def _private(groups: str | None) -> set[str]:
    """Return the parameters that name a user's attribute, or would share their data."""
    return {"attributes", "households", "keep_labels"} | (
        set() if groups == COMPONENTS else {"groups"}
    )


def _text(value: object) -> str:
    if isinstance(value, tuple):
        return ",".join(value) or _NONE
    return _NONE if value is None else str(value)


def _parsed(name: str, text: str) -> Any:
    if name in _PARSERS:
        return _PARSERS[name](text)
    try:
        if name in ADJUSTABLE:
            number = float if LIMITS[name].is_share else int
            return text if text == _NONE else risk_limits(**{name: number(text)})[name]
        return getattr(Recipe().with_texts({name: text}), name)
    except (InputError, ValueError):
        return None


def _among(names: Collection[str]) -> Callable[[str], str | None]:
    return lambda text: text if text in names else None


def _some_of(names: Collection[str]) -> Callable[[str], tuple[str, ...] | None]:
    def parse(text: str) -> tuple[str, ...] | None:
        given = () if text == _NONE else tuple(dict.fromkeys(text.split(",")))
        return given if set(given) <= set(names) else None

    return parse


def _between(low: int, high: int) -> Callable[[str], int | None]:
    return lambda t: int(t) if t.isdecimal() and len(t) < 17 and low <= int(t) <= high else None


def _amount(text: str) -> float | None:
    try:
        return amount if LEAST_BUDGET <= (amount := float(text)) <= MOST_BUDGET else None
    except ValueError:
        return None


_PARSERS: dict[str, Callable[[str], Any]] = {
    "graph": _among(_GRAPHS),
    "percentile": _between(0, 100),
    "budget": _amount,
    "spent": _amount,
    "samples": _between(1, MAX_SAMPLES),
    "seed": _between(0, MAX_SEED),
    "nodes": _between(MIN_NODES, MAX_NODES),
    "graph_seed": _between(0, MAX_SEED),
    "check": _between(0, CHECKS),
    "audience": _among([*AUDIENCES, _NONE]),
    "count": _between(1, MOST_SHARED),
    "formats": _some_of(WRITABLE),
    "keep_labels": {"True": True, "False": False}.get,
    "content": lambda text: text if re.fullmatch("[0-9a-f]{8}", text) else None,
    "draws": lambda text: None if linked_ledgers(text) is None else text,
    "left": _some_of(_GRAPHS),
    "omits": _some_of(OMISSIONS),
}
_LINKED = (*(_PARSERS | OPTIONS), *ADJUSTABLE)
PARAMETERS = tuple(_IN_URL.get(name, name) for name in _LINKED)
