"""The limits that can be set on risk, and our suggestions for two kinds of recipient."""

import math
from collections.abc import Callable, Mapping
from typing import NamedTuple

from eprealize.errors import number_between, one_of, whole_number
from eprealize.graph.model import Graph, possible_edges
from eprealize.partition.crowding import CROWD
from eprealize.privacy.figures import FIGURES
from eprealize.privacy.joint import Joint
from eprealize.release.model import Release, exactness_of
from eprealize.wording import Term

RiskLimits = Mapping[str, float]
"""The bounds, for some of `LIMITS`."""


class RiskFigures(NamedTuple):
    """What the limits bind. A figure that was not measured is NaN, and fails its limit."""

    gain: float = math.nan
    best_guess: float = math.nan
    overlap: float = math.nan
    certain_edges: float = math.nan
    unique_share: float = math.nan
    exposed_nodes: float = math.nan
    crowd: float = math.nan
    differences: float = math.nan


class Limit(NamedTuple):
    """It binds one of `RiskFigures`. `cause` says why it can be hard to meet."""

    term: Term
    figure: str
    is_share: bool
    cause: str
    unit: str = "%"
    is_least: bool = False  # the figure must reach it, and not stay under it
    is_fixed: bool = False  # it is always 0, and the owner cannot set it

    def text(self, value: float) -> str:
        """Return a value of it, as it is shown everywhere."""
        if math.isnan(value):
            return "not measured"
        if not self.is_share:
            return f"{value:,.0f}"
        return f"{'<0.1' if 0 < value < 0.0005 else f'{round(100 * value, 1) + 0:.1f}'}{self.unit}"

    def value(self, figures: RiskFigures) -> float:
        """Return the figure that it binds."""
        return getattr(figures, self.figure)

    def beyond(self, figures: RiskFigures, bound: float) -> float:
        """Return by how much the figure is on the wrong side of a bound."""
        return bound - self.value(figures) if self.is_least else self.value(figures) - bound

    @property
    def bound_words(self) -> str:
        """What stands before its bound."""
        return "at least" if self.is_least else "at most"


LIMITS = {
    "max_gain": Limit(
        Term(
            "Gain",
            "What the release adds to the share of edges found by any attacker who knows at most "
            "half of them.",
        ),
        "gain",
        is_share=True,
        cause="Roles and kept attributes tell an attacker more than the degrees do.",
        unit=" points",
    ),
    "max_guess": Limit(
        FIGURES["best_guess"].term,
        "best_guess",
        is_share=True,
        cause="No release can get below a blind guess.",
    ),
    "max_overlap": Limit(
        FIGURES["overlap"].term,
        "overlap",
        is_share=True,
        cause="Even a random graph has as many of the real edges as a blind guess finds.",
    ),
    "max_certain": Limit(
        Term(
            "Certain edges",
            "Real edges that can be proved, if need be from a kept attribute.",
        ),
        "certain_edges",
        is_share=False,
        cause="Where all pairs in a role, or of two kept values, are linked, the counts prove it.",
    ),
    "max_unique": Limit(
        Term("Unique nodes", "Share of the nodes whose role and counts no other node shares."),
        "unique_share",
        is_share=True,
        cause="Per-node counts single out every node with a rare degree.",
    ),
    "min_crowd": Limit(
        Term("Smallest crowd", "The fewest nodes that any number in the release is about."),
        "crowd",
        is_share=False,
        cause="Only crowds keep every number from being about a few nodes.",
        is_least=True,
    ),
    "max_exposed": Limit(
        Term("Exposed nodes", "Nodes whose value of a kept attribute follows nearly surely."),
        "exposed_nodes",
        is_share=False,
        cause="Some nodes have so many edges, or such a role, that only one value fits them.",
        is_fixed=True,
    ),
    "max_differences": Limit(
        Term("Small differences", "Ways in which subtracting numbers describes just a few nodes."),
        "differences",
        is_share=False,
        cause="Exact numbers can be subtracted, and several blurred ones averaged.",
        is_fixed=True,
    ),
}
"""By the argument of `advise` that sets each."""
ADJUSTABLE = tuple(name for name, limit in LIMITS.items() if not limit.is_fixed)


class Audience(NamedTuple):
    """Who gets a release, and the limits that we suggest for a graph."""

    term: Term
    limits: Callable[[Graph], dict[str, float]]
    crowd: int


def blind_guess(graph: Graph) -> float:
    """Return the share of all pairs of nodes that are edges."""
    return graph.n_edges / max(possible_edges(graph), 1)


def _for_a_partner(_graph: Graph) -> dict[str, float]:
    return {"max_gain": 0.05, "max_certain": 0}


def _for_the_public(graph: Graph) -> dict[str, float]:
    guess = min(int(1000 * (blind_guess(graph) + 0.1)) / 1000, 1)
    return _for_a_partner(graph) | {"max_unique": 0, "max_guess": guess}


AUDIENCES = {
    "partner": Audience(
        Term("A partner under contract", "Everyone is hidden among 5 people or more."),
        _for_a_partner,
        crowd=5,
    ),
    "public": Audience(
        Term("The public", "Everyone is hidden among 10 or more."),
        _for_the_public,
        crowd=10,
    ),
}


def risk_limits(**arguments: float | None) -> RiskLimits:
    """Return the checked limits from the arguments of `advise`. None sets no limit."""
    given = arguments | {"max_exposed": 0}
    return {
        name: number_between(name, most, 0, 1) if limit.is_share else whole_number(name, most)
        for name, limit in LIMITS.items()
        if (most := given.get(name)) is not None
    }


def limits_for(
    graph: Graph, audience: str | None, own: Mapping[str, float | None], with_crowd: bool = True
) -> RiskLimits:
    """Return an audience's limits with some changed or cleared. With neither, there are none."""
    given: dict[str, float | None] = {}
    if audience is not None:
        chosen = AUDIENCES[one_of("audience", audience, AUDIENCES)]
        given = {**chosen.limits(graph), "min_crowd": chosen.crowd if with_crowd else None}
    return risk_limits(**{**given, **own}) if given or own else {}


def crowd_for(audience: str | None, own: Mapping[str, float | None]) -> int:
    """Return the size of crowds for an owner who names none: what the limits ask for."""
    suggested = AUDIENCES[one_of("audience", audience, AUDIENCES)].crowd if audience else CROWD
    return int(own.get("min_crowd") or suggested)


_NEEDS_DEGREES = (
    "On crowds of 10 or more, this is found only by someone who knows everyone's number of links "
    "already. The limit on gain binds what the release adds to that."
)


def lifted(
    limits: RiskLimits, audience: str | None, graph: Graph, release: Release, joint: Joint
) -> dict[str, str]:
    """Return those of the limits that do not apply to a release, each with the reason."""
    reasons = dict(exactness_of(release).lifted)
    if audience == "public" and release.crowds is not None:
        public = AUDIENCES[audience]
        is_ours = limits.get("max_guess") == public.limits(graph)["max_guess"]
        if is_ours and joint.crowd >= public.crowd:
            reasons["max_guess"] = _NEEDS_DEGREES
    return {name: reasons[name] for name in limits if name in reasons}


def binding(
    limits: RiskLimits, audience: str | None, graph: Graph, release: Release, joint: Joint
) -> RiskLimits:
    """Return the limits that are not `lifted`. That on small differences comes by itself."""
    exempt = lifted(limits, audience, graph, release, joint)
    applying = {name: bound for name, bound in limits.items() if name not in exempt}
    return (
        applying | {"max_differences": 0}
        if joint.others or (applying and joint.differences)
        else applying
    )


def broken(limits: RiskLimits, figures: RiskFigures) -> list[str]:
    """Return the limits that are not known to hold. Noise from the order of a sum is no breach."""
    return [n for n, most in limits.items() if not LIMITS[n].beyond(figures, most) <= 1e-12]


def excess(limits: RiskLimits, figures: RiskFigures, n_edges: int) -> float:
    """Return by how much the figures pass the limits, summed, with counts per edge."""
    total = sum(
        LIMITS[n].beyond(figures, limits[n]) / (1 if LIMITS[n].is_share else max(n_edges, 1))
        for n in broken(limits, figures)
    )
    return math.inf if math.isnan(total) else total
