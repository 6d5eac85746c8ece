"""Unpacking gzip, bzip2, zip and tar in memory, within the limits."""

import bz2
import gzip
import io
import re
import struct
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import PurePosixPath

from eprealize.errors import InputError, quoted
from eprealize.formats.opening.choice import choose_part, is_nodes_name
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.opening.signatures import SUFFIXES, archive_kind
from eprealize.formats.size_limits import MAX_ARCHIVE_DEPTH, SizeLimits

_CHUNK = 1 << 20
_DAMAGE = (OSError, ValueError, OverflowError, RuntimeError, struct.error, zlib.error)
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.[^/.]|~\$|readme|licen[cs]e|meta\.|thumbs\.db)", re.I)
_GRAPH_SUFFIXES = {*SUFFIXES, ".csv", ".tsv", ".edges", ".edgelist", ".xlsx", ".xls", ".ods"}

Members = dict[str, Callable[[], bytes]]


def unpack(source: InputFile) -> tuple[InputFile, InputFile | None]:
    """Return the graph file inside any archives, and a node table that lies beside it."""
    nodes = None
    for depth in range(MAX_ARCHIVE_DEPTH + 1):
        kind = archive_kind(source.content)
        if kind is None:
            break
        with _damage_named(kind, source.name):
            if kind == "zip" and (workbook := _stored_workbook(source)):
                return replace(source, content=workbook), nodes
            if depth == MAX_ARCHIVE_DEPTH:
                raise InputError(
                    f"{quoted(source.name)} is nested past the limit of {MAX_ARCHIVE_DEPTH} "
                    "archives, one inside the other."
                )
            if kind in ("zip", "tar"):
                members = _zip_members(source) if kind == "zip" else _tar_members(source)
                source, nodes = _chosen(members, source)
            else:
                name = re.sub(r"\.(gz|bz2)$", "", source.name, flags=re.I)
                source = replace(source, content=_decompressed(source, kind), name=name)
    return source, nodes


@contextmanager
def _damage_named(kind: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, EOFError, zipfile.BadZipFile, tarfile.TarError):
        raise InputError(f"The {kind} data in {quoted(name)} is cut off or damaged.") from None


def _decompressed(source: InputFile, kind: str) -> bytes:
    def opened(packed: io.BytesIO) -> io.BufferedIOBase:
        return gzip.GzipFile(fileobj=packed) if kind == "gzip" else bz2.BZ2File(packed)

    packed, size = io.BytesIO(source.content), 0
    kept: io.BytesIO | None = io.BytesIO()
    with opened(packed) as stream:
        while chunk := stream.read(_CHUNK):
            size += len(chunk)
            source.limits.check_unpacked(size, packed.tell())
            # What swells suspiciously is only measured, and read again if it does end.
            if size > 16 * (_CHUNK + min(packed.tell(), source.limits.file_size)):
                kept = None
            if kept is not None:
                kept.write(chunk)
    return opened(io.BytesIO(source.content)).read() if kept is None else kept.getvalue()


def _zip_members(source: InputFile) -> Members:
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    return {
        entry.filename: partial(_zip_member, archive, entry, source.limits)
        for entry in archive.infolist()
        if not entry.filename.endswith("/")
    }


def _zip_member(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, limits: SizeLimits) -> bytes:
    limits.check_unpacked(entry.file_size, entry.compress_size)
    if entry.flag_bits & 1:
        raise InputError(f"{quoted(entry.filename)} needs a password; unpack it first.")
    # zipfile puts no bound on what one read of the other methods gives.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{quoted(entry.filename)} is zipped in an unusual way; unpack it first.")
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)


def _stored_workbook(source: InputFile) -> bytes | None:
    """Return a workbook without compression, so that its length is all that it unpacks to."""
    archive = zipfile.ZipFile(io.BytesIO(source.content))
    if _WORKBOOK_PARTS.isdisjoint(archive.namelist()):
        if any(name.startswith(("word/", "ppt/")) for name in archive.namelist()):
            raise InputError(f"{quoted(source.name)} is an Office document, not a workbook.")
        return None
    source.limits.check_unpacked(sum(e.file_size for e in archive.infolist()), len(source.content))
    stored = io.BytesIO()
    with zipfile.ZipFile(stored, "w") as copy:
        for name, read in _zip_members(source).items():
            copy.writestr(zipfile.ZipInfo(name), read())
    return stored.getvalue()


def _tar_members(source: InputFile) -> Members:
    def read(entry: tarfile.TarInfo) -> bytes:
        return source.content[entry.offset_data : entry.offset_data + entry.size]

    with tarfile.open(fileobj=io.BytesIO(source.content), mode="r:") as archive:
        return {e.name: partial(read, e) for e in archive if e.isfile() and not e.issparse()}


def _chosen(members: Members, source: InputFile) -> tuple[InputFile, InputFile | None]:
    names = [name for name in members if not _CLUTTER.search(name)]
    if not names:
        raise InputError(f"The archive {quoted(source.name)} holds no graph file.")

    def rank(name: str) -> int:
        path = PurePosixPath(name.lower())
        known = path.suffix in _GRAPH_SUFFIXES or path.name.startswith("out.")
        return 2 if known else int(path.suffix in (".txt", ".gz", ".bz2", ".xml", ".dat"))

    options = source.options
    given = options.sheet if len(names) > 1 and options.sheet in names else None
    name = choose_part(names, rank, given, "file", source.report)
    options = options if given is None else replace(options, sheet=None)
    tables = [
        other
        for other in names
        if other != name and is_nodes_name(other) and other.lower().endswith((".csv", ".tsv"))
    ]
    nodes = replace(source, content=members[tables[0]](), name=tables[0]) if tables else None
    return replace(source, content=members[name](), name=name, options=options), nodes
