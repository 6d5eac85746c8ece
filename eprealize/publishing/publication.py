"""The two sets of files that a release leads to: one to share, and one to keep."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date

from eprealize import __version__
from eprealize.decision.file import Filed, decision_bytes, releases_bytes
from eprealize.decision.key import key_bytes
from eprealize.decision.model import Decision
from eprealize.files import own_files
from eprealize.graph.model import Graph, aligned
from eprealize.privacy.earlier import Earlier
from eprealize.progress import steps
from eprealize.publishing.door import as_sent, cleared, recorded
from eprealize.publishing.handover import (
    NODE_TABLE,
    Files,
    check_labels,
    node_table,
    numeric_columns,
    sample_files,
    sample_name,
    sample_suffixes,
    table_files,
    table_names,
)
from eprealize.release.model import release_bytes
from eprealize.trial.assessment import Verdict
from eprealize.trial.jobs import JobRunner
from eprealize.views.datasheet import Targets, data_sheet
from eprealize.views.decision import described
from eprealize.views.record import record_page
from eprealize.views.templating import filled


@dataclass(frozen=True)
class Publication:
    """A decision that has passed the door. Make one with `of`."""

    runner: JobRunner
    decision: Decision
    verdict: Verdict

    @classmethod
    def of(cls, runner: JobRunner, decision: Decision) -> "Publication":
        """Return the publication, or raise `BeyondLimitsError`."""
        check_labels(runner.trial(decision.recipe).release, decision.keep_labels)
        verdict = cleared(runner, decision)
        approval = replace(
            decision.approval, beyond_limits=bool(verdict.broken) and decision.limits_bind
        )
        return cls(runner, replace(decision, approval=approval), verdict)

    def shared_files(self) -> Iterator[tuple[str, bytes]]:
        """Yield the release, its nodes, its samples and a data sheet."""
        decision, attributes = self.decision, self.verdict.release.attributes
        names = shared_names(decision.count, decision.formats, len(attributes))
        return steps(self._shared_files(), len(names), "Writing what is shared")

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
        suffixes = sample_suffixes(decision.formats, bool(release.attributes))
        sheet = data_sheet(
            targets,
            self.verdict.row,
            self.runner.graph,
            has_node_tables=len(suffixes) > len(decision.formats),
            has_labels=decision.keep_labels,
            seed=decision.seed,
            selector=decision.recipe.selector,
            formats=decision.formats,
            described=described(decision),
            tables={name: table_names(at) for at, name in enumerate(release.attributes)},
            numeric=numeric_columns(release),
        )
        yield own_files.SHEET, sheet

    def private_files(self, checksums: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
        """Yield the record, given the checksums of the shared files."""
        decision, release = self.decision, self.verdict.release
        made = {f"{own_files.SHARE}/{name}": digest for name, digest in checksums.items()}
        essential = [sent_name := f"{own_files.SHARE}/{own_files.RELEASE}"]
        if not decision.keep_labels:
            release, key = release.pseudonymized()
            yield own_files.KEY, (content := key_bytes(key))
            made |= checksums_of([(f"{own_files.KEEP}/{own_files.KEY}", content)])
            essential.append(f"{own_files.KEEP}/{own_files.KEY}")
        yield own_files.SENT, (content := release_bytes(release))
        ledger = recorded(decision, self.verdict, sent_name, content, is_release=True)
        filed = _filed(replace(decision, ledger=ledger), checksums)
        own = as_sent(self.runner.graph, self.verdict.release, decision.approval)
        yield from _decision_files(filed, own)
        script = filled(
            "make_again.py.txt",
            graph=repr(decision.source.name),
            checksums=made,
            essential=repr(essential),
            version=__version__,
        )
        yield own_files.SCRIPT, script.encode()
        yield own_files.REPORT, record_page(filed, self.runner, self.verdict).encode()


def unpublished_files(decision: Decision) -> Iterator[tuple[str, bytes]]:
    """Yield a record that holds just the decision, to go on with later."""
    return _decision_files(_filed(decision, {}))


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


def checksums_of(files: Files) -> dict[str, str]:
    """Return the SHA-256 of each file."""
    return {name: hashlib.sha256(content).hexdigest() for name, content in files}


def _filed(decision: Decision, checksums: Mapping[str, str]) -> Filed:
    is_given = decision.recipe.given is not None
    today, n_earlier = date.today().isoformat(), len(decision.recipe.earlier)
    return Filed(decision, __version__, today, is_given, dict(checksums), n_earlier)


def _decision_files(filed: Filed, *own: Earlier) -> Iterator[tuple[str, bytes]]:
    yield own_files.DECISION, decision_bytes(filed)
    if releases := (*filed.decision.recipe.earlier, *own):
        yield own_files.HISTORY, releases_bytes(releases)
    if given := filed.decision.recipe.given:
        yield own_files.STORED, release_bytes(given)
