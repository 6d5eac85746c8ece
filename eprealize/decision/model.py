"""What an owner chooses, and the decision that is made of that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from eprealize.decision.fingerprint import Fingerprint
from eprealize.decision.ledger import History, Ledger
from eprealize.formats.report import ReadOptions
from eprealize.formats.source import Source
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.limits import RiskLimits
from eprealize.trial.recipe import Recipe

FORMATS = ("csv", "graphml", "gexf")
MOST_SHARED = 10_000


@dataclass(frozen=True)
class Approval:
    """What the owner says for the record. None of it is shared.

    Attributes:
        rationale: The adviser's reason, if it found the setting.
        beyond_limits: The files may leave though a limit fails.
        nodes_declared_public: A private release may list the nodes.
        had_earlier: Some of these people were in an earlier release.
        lacks_record: The record of such a release cannot be had, so it cannot be counted.
        names_checked: Doubtful names that the owner has looked at and accepted: those that match
            nobody, and people who withdrew once and are in again.
    """

    recipient: str = ""
    purpose: str = ""
    approver: str = ""
    rationale: str = ""
    beyond_limits: bool = False
    nodes_declared_public: bool = False
    had_earlier: bool = False
    lacks_record: bool = False
    names_checked: tuple[str, ...] = ()


@dataclass(frozen=True)
class Description:
    """What the owner tells the recipient, in the data sheet."""

    node_is: str = ""
    edge_is: str = ""
    weight_is: str = ""
    period: str = ""


@dataclass(frozen=True)
class Choices:
    """All that an owner asks for, as they said it. It needs no graph, and may not make sense yet.

    Attributes:
        limits: Those that replace the audience's. None clears one.
        count: How many samples are shared.
        spent: For a private release, the budget that was spent on the graph elsewhere.
    """

    recipe: Recipe = field(default_factory=Recipe)
    audience: str | None = None
    limits: Mapping[str, float | None] = field(default_factory=dict)
    count: int = 5
    seed: int = 1
    formats: tuple[str, ...] = FORMATS
    keep_labels: bool = False
    approval: Approval = field(default_factory=Approval)
    description: Description = field(default_factory=Description)
    spent: float = 0.0


@dataclass(frozen=True)
class Decision:
    """Choices worked out for one graph: all that it takes to make the same files again.

    Make one with `decide`. Fields that `Choices` has too mean the same, but for `limits`.

    Attributes:
        source: The graph's files, and how they were read.
        fingerprint: Knows the graph, whatever file it comes from.
        recipe: The setting, with the earlier releases that the limits bind too.
        limits: All bounds, the audience's included.
        limits_bind: If not, they only advise.
        ledger: What was spent on these people's network, and which files have left.
        sent: Releases that have left and are not among the recipe's earlier ones. As a rule they
            are this very release, sent to others. They are filed with the history.
    """

    source: Source
    fingerprint: Fingerprint
    recipe: Recipe
    audience: str | None
    limits: RiskLimits
    limits_bind: bool
    count: int
    seed: int
    formats: tuple[str, ...]
    keep_labels: bool
    approval: Approval
    description: Description
    ledger: Ledger
    sent: tuple[Earlier, ...] = ()

    @property
    def reading(self) -> ReadOptions:
        """How to read its graph from a file, even if it was made in Python."""
        if self.source.edges:
            return self.source.options
        is_weighted = bool(self.fingerprint.weights)
        return replace(self.source.options, directed=self.fingerprint.directed, weight=is_weighted)

    @property
    def history(self) -> History:
        """All that had left when it was made."""
        return History(self.recipe.earlier, self.ledger, self.sent)
