"""A record that is being opened: the data files that it asks for, and then its decision."""

from dataclasses import dataclass, field
from pathlib import PureWindowsPath

from eprealize.datasets.bundled import DATASETS, needs_download
from eprealize.datasets.families import FAMILIES
from eprealize.decision.record import Record, reopened
from eprealize.errors import InputError
from eprealize.formats.source import DataFile, Source
from eprealize.trial.jobs import JobRunner
from pages.state.choices import MAX_NODES, MAX_SEED
from pages.state.session import Session, public_graph
from pages.state.upload import Upload, graph_of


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

    def matched(self, given: dict[DataFile, bytes]) -> list[tuple[bytes, str] | None]:
        """Return content and name for each of its files: by checksum, by name, or in turn."""
        files = self.files | given
        wanted = self.source.files or [DataFile("", "")]  # a graph made in Python may be in a file
        found = [next((f for f in files if f.sha256 == want.sha256), None) for want in wanted]
        for by_name in (True, False):
            for at, want in enumerate(wanted):
                left = (f for f in reversed(files) if f not in found)
                named = (f for f in left if not by_name or f.name == short_name(want))
                found[at] = found[at] or next(named, None)
        return [(files[file], file.name) if file else None for file in found]

    def restore(self, session: Session, files: list[tuple[bytes, str]]) -> Upload | None:
        """Show the decision and return its file, or raise `InputError` and change nothing."""
        filed, upload = self.record.filed, None
        if filed.decision.seed > MAX_SEED:
            raise InputError("Its seed is too large for a browser; use report --decision.")
        if self.source.public:
            name, n, seed = self._public_graph()
            decision, remarks = reopened(self.record, JobRunner(public_graph(name, n, seed)))
            session.choose(graph=name, **{"nodes": n, "graph_seed": seed} if n else {})
        else:
            options, nodes = filed.decision.reading, files[1] if files[1:] else None
            upload = Upload(
                *files[0], options, nodes, is_read=True, was_open=True, has_defaults=True
            )
            source = graph_of(upload)
            decision, remarks = reopened(self.record, source.runner)
            session.choose(content="", check=None)
            session.open_own(source, is_same_file=False)
        session.restore(decision)
        session.source.sent = list(self.record.releases[filed.n_earlier :])
        session.notices.append(" ".join([f"The decision of {filed.date} is restored.", *remarks]))
        return upload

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


def short_name(file: DataFile) -> str:
    """Return a file's name without its folder, whichever system wrote it."""
    return PureWindowsPath(file.name).name
