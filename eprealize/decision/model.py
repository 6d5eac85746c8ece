"""A decision: all that the pages, the commands and the record need to make the same files."""

from dataclasses import dataclass, field, replace

from eprealize.decision.fingerprint import Fingerprint, fingerprint_of
from eprealize.decision.ledger import History, Ledger
from eprealize.errors import InputError, one_of, whole_number
from eprealize.formats.report import ReadOptions
from eprealize.formats.source import Source, source_of
from eprealize.formats.writing import WRITABLE
from eprealize.graph.model import Graph
from eprealize.privacy.limits import AUDIENCES, LIMITS, RiskLimits, risk_limits
from eprealize.trial.recipe import Recipe

FORMATS = ("csv", "graphml", "gexf")
MOST_SHARED = 10_000


@dataclass(frozen=True)
class Approval:
    """What the owner says for the record. `rationale` is the adviser's, if it found the setting."""

    recipient: str = ""
    purpose: str = ""
    approver: str = ""
    rationale: str = ""
    beyond_limits: bool = False
    nodes_declared_public: bool = False


@dataclass(frozen=True)
class Description:
    """What the owner tells the recipient, in the data sheet."""

    node_is: str = ""
    edge_is: str = ""
    weight_is: str = ""
    period: str = ""


@dataclass(frozen=True)
class Decision:
    """Limits that do not bind only advise: the real edges must not decide on a private release."""

    source: Source
    fingerprint: Fingerprint
    recipe: Recipe
    audience: str | None = None
    limits: RiskLimits = field(default_factory=dict)
    limits_bind: bool = True
    count: int = 5
    seed: int = 1
    formats: tuple[str, ...] = FORMATS
    keep_labels: bool = False
    approval: Approval = field(default_factory=Approval)
    description: Description = field(default_factory=Description)
    ledger: Ledger = field(default_factory=Ledger)

    def __post_init__(self) -> None:
        if self.audience is not None:
            one_of("audience", self.audience, AUDIENCES)
        risk_limits(**{one_of("A limit", name, LIMITS): most for name, most in self.limits.items()})
        if whole_number("count", self.count, 1) > MOST_SHARED:
            raise InputError(f"count can be at most {MOST_SHARED:,}.")
        whole_number("seed", self.seed)
        for name in self.formats:
            one_of("formats", name, WRITABLE)

    @property
    def reading(self) -> ReadOptions:
        """How to read its graph from a file, even if it was made in Python."""
        if self.source.edges:
            return self.source.options
        is_weighted = bool(self.fingerprint.weights)
        return replace(self.source.options, directed=self.fingerprint.directed, weight=is_weighted)

    def after(self, history: History) -> "Decision":
        """Return it with earlier releases, whose budgets then count too."""
        recipe = replace(self.recipe, earlier=history.releases)
        return replace(self, recipe=recipe, ledger=self.ledger.merged(history.ledger))

    @classmethod
    def on(cls, graph: Graph, recipe: Recipe) -> "Decision":
        """Return the decision for a setting, with no limits and everything else by default."""
        return cls(source_of(graph), fingerprint_of(graph), recipe)
