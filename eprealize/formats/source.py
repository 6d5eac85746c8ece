"""Where a graph came from, so that a record can name its files and read them the same way again."""

import hashlib
from dataclasses import dataclass, field

from eprealize.formats.report import ReadOptions
from eprealize.graph.model import Graph
from eprealize.memo import memoized, remember


@dataclass(frozen=True)
class DataFile:
    """A file's name, and the SHA-256 of its content."""

    name: str
    sha256: str

    @classmethod
    def of(cls, content: bytes, name: str) -> "DataFile":
        """Return the entry for a file."""
        return cls(name, hashlib.sha256(content).hexdigest())


@dataclass(frozen=True)
class Source:
    """Files and how they were read, or a `public` graph's name. One from Python has neither."""

    edges: DataFile | None = None
    nodes: DataFile | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    has_node_list: bool = False
    public: str = ""
    left_out: tuple[str, ...] = ()  # the labels that `options.without` matched

    @property
    def unmatched(self) -> tuple[str, ...]:
        """The names that were to be left out, and match nobody."""
        gone = set(map(loosely, self.left_out))
        return tuple(name for name in self.options.without if loosely(name) not in gone)

    @property
    def name(self) -> str:
        """What a command takes for the graph, if anything does."""
        return self.edges.name if self.edges else self.public

    @property
    def files(self) -> list[DataFile]:
        """The edges and the node table, as far as there are any."""
        return [file for file in (self.edges, self.nodes) if file]


def loosely(name: str) -> str:
    """Return a name as it is matched where no label is spelled just so: without case or gaps."""
    return " ".join(name.casefold().split())


@memoized
def source_of(_graph: Graph) -> Source:
    """Return what `with_source` noted. A graph that was derived from another has no source."""
    return Source()


def with_source(graph: Graph, source: Source) -> Graph:
    """Note where a graph came from, and return it."""
    remember(source_of, graph, source)
    return graph
