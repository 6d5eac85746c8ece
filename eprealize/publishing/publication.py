"""The two sets of files that a release leads to: one to share, and one to keep."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from eprealize import __version__
from eprealize.decision.checking import check_decision
from eprealize.decision.file import Filed, decision_bytes, releases_bytes
from eprealize.decision.key import key_bytes
from eprealize.decision.model import Decision
from eprealize.files import own_files
from eprealize.graph.model import Graph, aligned
from eprealize.privacy.earlier import Earlier, is_same_release
from eprealize.progress import steps
from eprealize.publishing.door import as_sent, cleared, recorded, today, with_sending
from eprealize.publishing.handover import (
    NODE_TABLE,
    node_table,
    numeric_columns,
    sample_files,
    sample_name,
    sample_suffixes,
    table_files,
    table_names,
    times_dropped,
)
from eprealize.release.model import deals_values, release_bytes
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.views.board import board_page
from eprealize.views.datasheet import Targets, data_sheet
from eprealize.views.decision import TYPED, described
from eprealize.views.record import record_page
from eprealize.views.templating import filled

_FROZEN = (
    *("fingerprint", "recipe", "audience", "limits", "count", "seed", "formats", "keep_labels"),
    "description",
)


@dataclass(frozen=True, eq=False)
class Publication:
    """A decision that has passed the door, frozen. Make one with `of`.

    Both sets of files come from it, so the record is always that of the shared files. A change to
    what is shared takes a new publication.
    """

    runner: JobRunner
    decision: Decision
    verdict: Verdict
    date: str
    _checksums: dict[str, str] = field(default_factory=dict)  # once all shared files were made

    @classmethod
    def of(cls, runner: JobRunner, decision: Decision) -> "Publication":
        """Return the publication, or raise `BeyondLimitsError` or another `InputError`."""
        check_decision(decision, runner.graph)
        verdict = cleared(runner, decision)
        is_beyond = bool(verdict.broken) and decision.limits_bind
        approval = replace(decision.approval, beyond_limits=is_beyond)
        return cls(runner, replace(decision, approval=approval), verdict, today())

    @property
    def sending(self) -> Earlier:
        """Its release, as later ones are checked against it."""
        return as_sent(self.runner.graph, self.verdict.release, self.decision, self.date)

    def is_of(self, decision: Decision) -> bool:
        """Tell whether a decision shares just these files, under the same limits."""
        return all(getattr(decision, name) == getattr(self.decision, name) for name in _FROZEN)

    def updated(self, now: Decision) -> "Publication":
        """Return it with what has been learned since, which changes no shared file.

        That is the ledger, and further sendings of its release. As long as it `is_of` the present
        decision, it is also what was typed for the record.
        """
        graph, release, approval = self.runner.graph, self.verdict.release, self.decision.approval
        if self.is_of(now):
            approval = replace(approval, **{name: getattr(now.approval, name) for name in TYPED})
        again = (each for each in now.sent if is_same_release(graph, each.release, release))
        decision = replace(
            self.decision,
            approval=approval,
            ledger=self.decision.ledger.merged(now.ledger),
            sent=tuple(dict.fromkeys([*self.decision.sent, *again])),
        )
        return replace(self, decision=decision)

    def shared_files(self) -> Iterator[tuple[str, bytes]]:
        """Yield the release, its nodes, its samples and a data sheet."""
        decision, release, checksums = self.decision, self.verdict.release, {}
        n_attributes = len(release.attributes) + bool(release.households)
        count = len(shared_names(decision.count, decision.formats, n_attributes))
        for name, content in steps(self._shared_files(), count, "Writing what is shared"):
            checksums[name] = _checksum(content)
            yield name, content
        self._checksums.update(checksums)

    @property
    def checksums(self) -> Mapping[str, str]:
        """The SHA-256 of each shared file."""
        if not self._checksums:
            for _ in self.shared_files():
                pass
        return self._checksums

    def _shared_files(self) -> Iterator[tuple[str, bytes]]:
        decision, release = self.decision, self.verdict.release
        samples: Iterable[Graph] = self.runner.samples(
            decision.recipe, decision.seed, decision.count
        )
        if not decision.keep_labels:  # the very graphs that the pseudonymized release gives
            release, key = release.pseudonymized()
            pseudonym = {label: name for name, label in key.items()}
            samples = (aligned(graph, release.labels, pseudonym) for graph in samples)  # type: ignore[arg-type]
        yield own_files.RELEASE, release_bytes(release)
        yield NODE_TABLE, node_table(release.labels, {})
        yield from table_files(release)
        targets = Targets(release)
        for name, content in sample_files(targets.watch(samples), decision.formats):
            yield f"samples/{name}", content
        suffixes = sample_suffixes(decision.formats, deals_values(release))
        sheet = data_sheet(
            targets,
            self.verdict.sampled,
            self.runner.graph,
            has_node_tables=len(suffixes) > len(decision.formats),
            has_labels=decision.keep_labels,
            seed=decision.seed,
            selector=decision.recipe.selector,
            formats=decision.formats,
            times_dropped=times_dropped(release, decision.formats),
            described=described(decision),
            tables={name: table_names(at) for at, name in enumerate(release.attributes)},
            numeric=numeric_columns(release),
        )
        yield own_files.SHEET, sheet

    def private_files(self) -> Iterator[tuple[str, bytes]]:
        """Yield the record."""
        decision, release = self.decision, self.verdict.release
        made = {f"{own_files.SHARE}/{name}": digest for name, digest in self.checksums.items()}
        essential = [sent_name := f"{own_files.SHARE}/{own_files.RELEASE}"]
        if not decision.keep_labels:
            release, key = release.pseudonymized()
            yield own_files.KEY, (content := key_bytes(key))
            essential.append(f"{own_files.KEEP}/{own_files.KEY}")
            made[essential[-1]] = _checksum(content)
        yield own_files.SENT, (content := release_bytes(release))
        is_beyond = bool(self.verdict.broken)
        ledger = recorded(decision, is_beyond, sent_name, content, self.date, is_release=True)
        sent = with_sending(self.runner.graph, decision.sent, self.sending)
        filed = _filed(replace(decision, ledger=ledger, sent=sent), self.checksums, self.date)
        yield from _decision_files(filed)
        script = filled(
            "make_again.py.txt",
            graph=repr(decision.source.name),
            checksums=made,
            essential=repr(essential),
            version=__version__,
        )
        yield own_files.SCRIPT, script.encode()
        yield own_files.REPORT, record_page(filed, self.runner, self.verdict).encode()
        others = replace(decision, sent=sent[:-1])  # so that it reads the same when made again
        summary = board_page(others, self.verdict, self.runner.graph, self.date)
        yield own_files.SUMMARY, summary.encode()


def unpublished_files(decision: Decision) -> Iterator[tuple[str, bytes]]:
    """Yield a record that holds just the decision, to go on with later."""
    return _decision_files(_filed(decision, {}, today()))


def shared_names(count: int, formats: Iterable[str], n_attributes: int) -> list[str]:
    """Return the names that `Publication.shared_files` may yield."""
    suffixes = sample_suffixes(formats, bool(n_attributes))
    tables = [name for at in range(n_attributes) for name in table_names(at)]
    samples = [sample_name(index, suffix) for index in range(count) for suffix in suffixes]
    return [
        own_files.RELEASE,
        NODE_TABLE,
        *tables,
        *(f"samples/{name}" for name in samples),
        own_files.SHEET,
    ]


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _filed(decision: Decision, checksums: Mapping[str, str], date: str) -> Filed:
    recipe, is_given = decision.recipe, decision.recipe.given is not None
    counts = len(recipe.earlier), len(decision.sent)
    return Filed(decision, __version__, date, is_given, dict(checksums), *counts)


def _decision_files(filed: Filed) -> Iterator[tuple[str, bytes]]:
    decision = filed.decision
    yield own_files.DECISION, decision_bytes(filed)
    if releases := (*decision.recipe.earlier, *decision.sent):
        yield own_files.HISTORY, releases_bytes(releases)
    if given := decision.recipe.given:
        yield own_files.STORED, release_bytes(given)
