"""The files that leave the program: samples, and the key to their pseudonyms."""

import io
import zipfile
from collections.abc import Iterable, Iterator

import pandas as pd

from eprealize.formats.spreadsheet import table_bytes
from eprealize.formats.writing import graph_bytes
from eprealize.graph import Graph
from eprealize.labels import Key

Files = Iterable[tuple[str, bytes]]


def sample_name(index: int, format: str) -> str:
    """Return the file name of a sample, counting from 1."""
    return f"sample-{index + 1:03}.{format}"


def sample_files(samples: Iterable[Graph], formats: Iterable[str]) -> Iterator[tuple[str, bytes]]:
    """Yield the name and content of each sample in each format."""
    formats = tuple(formats)
    for index, synthetic in enumerate(samples):
        for format in formats:
            yield sample_name(index, format), graph_bytes(synthetic, format)


def key_bytes(key: Key) -> bytes:
    """Return the table from pseudonym to label as CSV."""
    return table_bytes(
        pd.DataFrame({"pseudonym": list(key), "label": list(map(str, key.values()))})
    )


def zipped(files: Files) -> bytes:
    """Return a zip archive that holds no time, so the same files give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED, 3)
    return buffer.getvalue()
