"""The settings of a view, and their form in the URL. No label or file name is among them."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from eprealize.datasets.bundled import DATASETS
from eprealize.datasets.families import FAMILIES, MIN_NODES
from eprealize.errors import InputError
from eprealize.privacy.limits import ADJUSTABLE, AUDIENCES, LIMITS, risk_limits
from eprealize.trial.groups import COMPONENTS
from eprealize.trial.recipe import OPTIONS, Recipe

OWN_FILE = "own-file"
MAX_NODES = 200_000
MAX_SAMPLES = 50
MAX_SEED = 2**31
LEAST_BUDGET, MOST_BUDGET = 1e-6, 1e9
CHECKS = 9973
_NO_LIMIT = "none"


@dataclass(frozen=True)
class Choices:
    """The tolerance is `percentile` if that is set, and the recipe's otherwise."""

    graph: str = "karate"
    recipe: Recipe = Recipe(epsilon=3)  # noqa: RUF009 (it is frozen)
    percentile: int | None = None
    budget: float | None = None  # set while a private release is wanted
    spent: float = 0.0  # on the user's own graph, so that a reload does not forget it
    samples: int = 5
    seed: int = 1
    nodes: int = 1000  # these two are for random graphs
    graph_seed: int = 1
    check: int | None = None  # tells a user's own graph from another after a reload
    audience: str = "partner"
    limits: tuple[tuple[str, float | None], ...] = ()  # those that differ from the audience's

    @property
    def graph_key(self) -> tuple[str, int, int]:
        """All that decides which graph is shown."""
        if self.graph in FAMILIES:
            return self.graph, self.nodes, self.graph_seed
        return self.graph, 0, 0

    @property
    def by_graph(self) -> dict[str, Any]:
        """The choices that mean something else on another graph."""
        return {n: self[n] for n in ("epsilon", "percentile", "min_block", "groups", "attributes")}

    def __getitem__(self, name: str) -> Any:
        return getattr(self.recipe if name in OPTIONS else self, name)

    def changed(self, **changes: Any) -> "Choices":
        """Return these choices with others for some, which may be options of the recipe."""
        options = {name: changes.pop(name) for name in OPTIONS if name in changes}
        return replace(self, recipe=replace(self.recipe, **options), **changes)

    def to_query(self) -> dict[str, str]:
        """Return the URL parameters: the graph, the tolerance and whatever is not the default."""
        texts = {name: str(self[name]) for name in _PARSERS} | self.recipe.as_texts()
        limits = {name: _NO_LIMIT if most is None else f"{most:.10g}" for name, most in self.limits}
        hidden = {
            "epsilon": self.percentile is not None,
            "groups": self.recipe.groups != COMPONENTS,  # an attribute's name is the user's data
            "attributes": True,
            "check": self.graph != OWN_FILE or self.budget or self.spent,  # it tells of the edges
        }
        return limits | {
            name: text
            for name, text in texts.items()
            if not hidden.get(name)
            and (name in ("graph", "epsilon") or self[name] != Choices()[name])
        }

    @classmethod
    def from_query(cls, query: Mapping[str, str]) -> tuple["Choices", list[str]]:
        """Return the choices in URL parameters, and the names of those that make no sense."""
        read = {name: _parsed(name, query[name]) for name in PARAMETERS if name in query}
        read.pop("attributes", None)  # a link must not decide that a user's data is shared
        usable = {name: value for name, value in read.items() if value is not None}
        limits = {name: usable[name] for name in ADJUSTABLE if name in usable}
        others = {name: value for name, value in usable.items() if name not in limits}
        own = tuple((name, None if most == _NO_LIMIT else most) for name, most in limits.items())
        return cls(limits=own).changed(**others), [name for name in read if name not in usable]


def _parsed(name: str, text: str) -> Any:
    if name in _PARSERS:
        return _PARSERS[name](text)
    try:
        if name in ADJUSTABLE:
            most = (
                text if text == _NO_LIMIT else float(text) if LIMITS[name].is_share else int(text)
            )
            return most if isinstance(most, str) else risk_limits(**{name: most})[name]
        return getattr(Recipe().with_texts({name: text}), name)
    except (InputError, ValueError):
        return None


def _among(names: Collection[str]) -> Callable[[str], str | None]:
    return lambda text: text if text in names else None


def _between(low: int, high: int) -> Callable[[str], int | None]:
    return lambda t: int(t) if t.isdecimal() and len(t) < 12 and low <= int(t) <= high else None


def _amount(text: str) -> float | None:
    try:
        return amount if LEAST_BUDGET <= (amount := float(text)) <= MOST_BUDGET else None
    except ValueError:
        return None


_PARSERS: dict[str, Callable[[str], Any]] = {
    "graph": _among([*DATASETS, *FAMILIES, OWN_FILE]),
    "percentile": _between(0, 100),
    "groups": _among([COMPONENTS]),
    "budget": _amount,
    "spent": _amount,
    "samples": _between(1, MAX_SAMPLES),
    "seed": _between(0, MAX_SEED),
    "nodes": _between(MIN_NODES, MAX_NODES),
    "graph_seed": _between(0, MAX_SEED),
    "check": _between(0, CHECKS),
    "audience": _among(AUDIENCES),
}
PARAMETERS = (*(_PARSERS | OPTIONS), *ADJUSTABLE)
