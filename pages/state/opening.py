"""A record that is being opened: the data files that it asks for, and then its decision."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import permutations
from pathlib import PureWindowsPath

from eprealize.datasets.bundled import DATASETS, needs_download
from eprealize.datasets.families import FAMILIES
from eprealize.decision.building import choices_of
from eprealize.decision.model import Decision
from eprealize.decision.record import Record, check_graph_of, reopened
from eprealize.decision.rereading import reading_of
from eprealize.errors import InputError
from eprealize.formats.leaving_out import names_in
from eprealize.formats.source import DataFile, Source
from eprealize.publishing.door import with_sending
from eprealize.trial.jobs import JobRunner
from eprealize.wording import listed
from pages.state.graphs import OpenGraph, public_graph
from pages.state.own_file import open_own
from pages.state.session import Session
from pages.state.upload import Upload, graph_of, imported
from pages.state.view import MAX_NODES, MAX_SEED

Given = tuple[bytes, str]
"""A file's content and its name."""
_MOST_TRIED = 4  # of the files that were given last


@dataclass
class Opening:
    """`files` are those at hand, with their content."""

    record: Record
    files: dict[DataFile, bytes] = field(default_factory=dict)

    @classmethod
    def beside(cls, record: Record, upload: Upload | None) -> "Opening":
        """Start from those of the files that are loaded already."""
        opening = cls(record)
        loaded = [(upload.content, upload.name), upload.nodes] if upload else []
        wanted = {file.sha256 for file in opening.source.files}
        for content, name in filter(None, loaded):
            if (file := DataFile.of(content, name)).sha256 in wanted:
                opening.files[file] = content
        return opening

    @property
    def source(self) -> Source:
        """What the record says about its graph."""
        return self.record.filed.decision.source

    def found(self, given: dict[DataFile, bytes]) -> list[Given | None]:
        """Return each of its files, if that very file is at hand, under whatever name."""
        by_checksum = {
            file.sha256: (content, file.name) for file, content in (self.files | given).items()
        }
        return [by_checksum.get(file.sha256) for file in self._wanted]

    def ways(self, given: dict[DataFile, bytes]) -> Iterator[list[Given]]:
        """Yield each way to fill the gaps with the other files. One may hold the same data."""
        found, checksums = self.found(given), {file.sha256 for file in self._wanted}
        others = [(given[file], file.name) for file in given if file.sha256 not in checksums]
        for fillers in permutations(others[::-1][:_MOST_TRIED], found.count(None)):
            filling = iter(fillers)
            yield [file or next(filling) for file in found]

    def restore(self, session: Session, ways: Iterable[list[Given]]) -> Upload | None:
        """Show the decision and return its file, or raise `InputError` and change nothing."""
        filed, upload = self.record.filed, None
        if filed.decision.seed > MAX_SEED:
            raise InputError("Its seed is too large for a browser; use report --decision.")
        if self.source.public:
            name, n, seed = self._public_graph()
            decision, remarks = reopened(self.record, JobRunner(public_graph(name, n, seed)))
            session.choose(graph=name, **{"nodes": n, "graph_seed": seed} if n else {})
        else:
            upload, source = self._read(ways)
            decision, remarks = reopened(self.record, source.runner)
            session.choose(content="", check=None)
            notices = list(session.notices)
            open_own(session, source, is_same_file=False)
            session.notices = notices  # the record says what counts as earlier
        _make_current(session, decision)
        session.notices.append(" ".join([f"The decision of {filed.date} is restored.", *remarks]))
        return upload

    @property
    def _wanted(self) -> list[DataFile]:
        if self.source.public:
            return []
        return self.source.files or [DataFile("", "")]  # a graph made in Python may be in a file

    def _read(self, ways: Iterable[list[Given]]) -> tuple[Upload, OpenGraph]:
        """Return the first way that gives the record's graph, or say how the nearest differs."""
        difference = ""
        for edges, *nodes in ways:
            upload = Upload(*edges, nodes=next(iter(nodes), None))
            upload.options = reading_of(self.record.filed, partial(imported, upload))
            upload.is_read = upload.was_open = upload.has_defaults = True
            try:
                source = graph_of(upload)
            except InputError:  # it is no file of that kind, which says enough
                continue
            try:
                check_graph_of(self.record, source.runner.graph)
            except InputError as error:
                difference = min(filter(None, [difference, str(error)]), key=len)
            else:
                return upload, source
        names = listed([short_name(file) for file in self.source.files]) or "a graph in Python"
        raise InputError(
            f"{difference or 'These are not the files of the record.'} It was made from {names}."
        )

    def _public_graph(self) -> tuple[str, int, int]:
        name, *numbers = self.source.public.split(":")
        if name in DATASETS:
            if needs_download(name):
                raise InputError(f"Open {DATASETS[name].title} once, so that it is downloaded.")
            return name, 0, 0
        n, seed = (int(text) if text.isdecimal() else 0 for text in [*numbers, "", ""][:2])
        if name not in FAMILIES or n > MAX_NODES or seed > MAX_SEED:
            raise InputError("The dashboard does not have its graph; use report --decision.")
        return name, n, seed


def _make_current(session: Session, decision: Decision) -> None:
    """Replace the choices by a decision's, and add what it knows to the trail."""
    graph, recipe, trail = session.graph, decision.recipe, session.trail
    trail.earlier, trail.left_before = recipe.earlier, False
    trail.had_earlier = decision.approval.had_earlier
    trail.lacks_record = decision.approval.lacks_record
    trail.shared = trail.recorded = None
    for sent in decision.sent:
        trail.sent = with_sending(graph, trail.sent, sent)
    session.note(decision.ledger)
    session.withdrawn = names_in([*session.withdrawn, *decision.source.options.without])
    choices = choices_of(graph, decision, audience_sets_crowd=True)
    if recipe.budget:  # a draw is no choice, and lies in the trail
        session.use_draw(recipe.given)
        choices = replace(choices, recipe=replace(choices.recipe, given=None))
    if not recipe.has_crowds:  # so that any later advice is blurred
        choices = replace(choices, recipe=replace(choices.recipe, blur=not recipe.given))
    if choices.count == session.choices.samples:
        choices = replace(choices, count=0)
    view = replace(session.choices, **vars(choices))
    session.choices = replace(view, percentile=None, budget=recipe.budget, content="", omits=())


def short_name(file: DataFile) -> str:
    """Return a file's name without its folder, whichever system wrote it."""
    return PureWindowsPath(file.name).name
