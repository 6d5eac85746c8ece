"""The two sets of files that a release leads to: one to share, and one to keep."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from eprealize import __version__
from eprealize.graph.model import Graph, aligned
from eprealize.privacy.limits import ADJUSTABLE
from eprealize.publishing.handover import (
    NODE_TABLE,
    RELEASE_NAME,
    Files,
    check_labels,
    key_bytes,
    node_table,
    sample_files,
    sample_name,
    sample_suffixes,
)
from eprealize.release.model import release_bytes
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.trial.recipe import Recipe
from eprealize.views.commands import options, recipe_options
from eprealize.views.datasheet import Targets, data_sheet
from eprealize.views.guarantee import NODES_BY_WORD
from eprealize.views.record import TYPED, Approval, record_page
from eprealize.views.templating import filled

SHARE, KEEP = "to-share", "private-to-keep"
_NODES = "--nodes="
_SHEET = "datasheet.txt"
_KEY, _SCRIPT, _RECORD = "pseudonym-key.csv", "make_again.py", "report.html"
STORED = "stored-release.json"
PRIVATE_NAMES = _KEY, _SCRIPT, _RECORD, STORED
FORMATS = ("csv", "graphml", "gexf")


@dataclass(frozen=True)
class Publication:
    """All that decides the files.

    `source` holds the command-line arguments that read the graph, with its name last. If the
    verdict is beyond the limits, the user has chosen to publish all the same.
    """

    runner: JobRunner
    recipe: Recipe
    verdict: Verdict
    source: tuple[str, ...]
    count: int
    seed: int
    formats: tuple[str, ...] = FORMATS
    keep_labels: bool = False
    approval: Approval = Approval()  # noqa: RUF009 (it is a tuple)

    def shared_files(self) -> Iterator[tuple[str, bytes]]:
        """Yield the release, its nodes, its samples and a data sheet."""
        release = self.verdict.release
        check_labels(release, self.keep_labels)
        samples: Iterable[Graph] = self.runner.samples(self.recipe, self.seed, self.count)
        if not self.keep_labels:  # these are the very graphs that the pseudonymized release gives
            release, key = release.pseudonymized()
            pseudonym = {label: name for name, label in key.items()}
            samples = (aligned(graph, release.labels, pseudonym) for graph in samples)  # type: ignore[arg-type]
        yield RELEASE_NAME, release_bytes(release)
        yield NODE_TABLE, node_table(release.labels, {})
        targets = Targets(release)
        for name, content in sample_files(targets.watch(samples), self.formats):
            yield f"samples/{name}", content
        suffixes = sample_suffixes(self.formats, bool(release.attributes))
        sheet = data_sheet(
            targets,
            self.verdict.row,
            self.runner.graph,
            has_node_tables=len(suffixes) > len(self.formats),
            has_labels=self.keep_labels,
            seed=self.seed,
            selector=self.recipe.selector,
            formats=self.formats,
        )
        yield _SHEET, sheet

    def private_files(self, checksums: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
        """Yield the key, any private draw, the script and the report, given shared checksums."""
        if not self.keep_labels:
            yield _KEY, key_bytes(self.verdict.release.pseudonymized()[1])
        if self.recipe.budget:
            yield STORED, release_bytes(self.verdict.release)
        nodes = [option for option in self.source[:-1] if option.startswith(_NODES)]
        script = filled(
            "make_again.py.txt",
            graph=repr(self.source[-1]),
            nodes=repr(nodes[0].removeprefix(_NODES) if nodes else None),
            options=[repr(option) for option in self._options() if option not in nodes],
            checksums=checksums,
            share=SHARE,
            stored=self.recipe.budget and STORED,
            version=__version__,
        )
        yield _SCRIPT, script.encode()
        facts = {
            "Graph": self.source[-1],
            "Labels in the shared files": "real" if self.keep_labels else "pseudonyms",
        }
        page = record_page(
            self.recipe,
            self.runner,
            self.verdict,
            self.count,
            self.seed,
            self.approval,
            facts,
            checksums,
        )
        yield _RECORD, page.encode()

    def _options(self) -> list[str]:
        own = options(formats=",".join(self.formats), count=self.count, seed=self.seed)
        limits = {name: self.verdict.limits.get(name) for name in ADJUSTABLE}
        approval = {name: getattr(self.approval, name) or None for name in TYPED}
        switches = {"--keep-labels": self.keep_labels, "--beyond-limits": self.verdict.broken}
        return [
            *self.source[:-1],
            *own,
            *(self._private_options() if self.recipe.budget else recipe_options(self.recipe)),
            *options(**limits, **approval),
            *(flag for flag, is_on in switches.items() if is_on),
        ]

    def _private_options(self) -> list[str]:
        ledger, budget = self.approval.ledger, self.recipe.budget or 0
        earlier = round(ledger.total - budget, 12) if ledger else 0
        by_word = ["--public-nodes"] if self.approval.node_list == NODES_BY_WORD else []
        return [*options(spent=earlier or None, selector=self.recipe.selector), *by_word]


def shared_names(count: int, suffixes: Sequence[str]) -> list[str]:
    """Return the names that `Publication.shared_files` yields."""
    samples = [sample_name(index, suffix) for index in range(count) for suffix in suffixes]
    return [RELEASE_NAME, NODE_TABLE, *(f"samples/{name}" for name in samples), _SHEET]


def checksums_of(files: Files) -> dict[str, str]:
    """Return the SHA-256 of each file."""
    return {name: hashlib.sha256(content).hexdigest() for name, content in files}
