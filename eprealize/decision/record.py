"""A private record, as a folder or an archive, and the decision in it opened again."""

import hashlib
import io
import zipfile
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from eprealize.decision.draws import as_drawn_before, stored_draw
from eprealize.decision.file import Filed, parse_decision, parse_releases
from eprealize.decision.fingerprint import differences, fingerprint_of
from eprealize.decision.key import parse_key
from eprealize.decision.ledger import Ledger
from eprealize.decision.model import Decision
from eprealize.errors import InputError, quoted
from eprealize.files import MAX_BYTES, FilePath, read_bytes
from eprealize.files.own_files import (
    DECISION,
    HISTORY,
    KEEP,
    KEY,
    NAMES,
    NO_ARCHIVE,
    RELEASE,
    REPLACED,
    REPORT,
    SCRIPT,
    SENT,
    SHEET,
    STORED,
    is_decision,
    is_release,
)
from eprealize.formats.source import source_of
from eprealize.graph.labels import Key
from eprealize.graph.model import Graph
from eprealize.privacy.earlier import Earlier
from eprealize.privacy.scoring import matched_release
from eprealize.release.loading import parse_release
from eprealize.release.model import Release, release_bytes
from eprealize.trial.jobs import JobRunner

_MOST_SHEET = 2**20


class Record(NamedTuple):
    """A filed decision, and once it is published the release that was sent, with its key."""

    filed: Filed
    sent: Release | None = None
    key: Key | None = None

    @property
    def releases(self) -> tuple[Earlier, ...]:
        """All that it knows to have left: the earlier releases, and then its own."""
        return *self.filed.decision.recipe.earlier, *self.filed.decision.sent


def record_files(path: FilePath) -> dict[str, bytes]:
    """Return the files of a record: in a folder or an archive, or around a decision file."""
    folder = Path(path)
    if folder.is_file() and not is_decision(content := read_bytes(folder)):
        return named_members(content, NAMES, MAX_BYTES)
    own = {DECISION: folder} if folder.is_file() else {}
    folder = folder.parent if own else folder / KEEP if (folder / KEEP).is_dir() else folder
    paths = {name: folder / name for name in NAMES} | own
    return {name: read_bytes(each) for name, each in paths.items() if each.is_file()}


def files_in(content: bytes, limit: int) -> dict[str, bytes]:
    """Return the files of the record that a file is, or none if it is something else."""
    files = {DECISION: content} if is_decision(content) else named_members(content, NAMES, limit)
    return files if files.keys() & {DECISION, SCRIPT, KEY} else {}


def read_record(path: FilePath) -> Record:
    """Return the record at a path."""
    if not (files := record_files(path)).keys() & {DECISION, SCRIPT, KEY}:
        raise InputError(f"There is no record at {path}: give a {KEEP} folder or archive.")
    return record_of(files, str(path))


def record_in(content: bytes, name: str, limit: int) -> Record | None:
    """Return the record that a file is, or None if it is something else."""
    return record_of(files, name) if (files := files_in(content, limit)) else None


def named_members(content: bytes, names: Collection[str], limit: int) -> dict[str, bytes]:
    """Return the files of these names in a zip archive, in whichever of its folders they lie."""
    found = {}
    with suppress(*NO_ARCHIVE), zipfile.ZipFile(io.BytesIO(content)) as archive:
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename.count("/")):
            path = PurePosixPath(entry.filename)
            name, is_set_aside = path.name, REPLACED in path.parts[-3:-2]
            # Other methods cannot be stopped at the limit.
            is_plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if name in names and name not in found and is_plain and not is_set_aside:
                found[name] = archive.open(entry).read(limit)
    return found


def sheet_among(content: bytes) -> str:
    """Return the data sheet in an archive that was sent, or nothing."""
    return named_members(content, [SHEET], _MOST_SHEET).get(SHEET, b"").decode(errors="replace")


def release_among(content: bytes, limit: int, name: str = RELEASE) -> bytes | None:
    """Return a file's content if it is a release, or the release of this name in an archive."""
    content = named_members(content, [name], limit).get(name, content)
    return content if is_release(content) else None


def record_of(files: Mapping[str, bytes], name: str) -> Record:
    """Return the record in some files, with `name` leading any error."""
    if DECISION not in files:
        raise InputError(
            f"{name} is a private record with no {DECISION}, as those made before eprealize "
            f"0.3.0 are. Its {REPORT} lists the setting, and {SCRIPT} makes the files again."
        )
    filed = parse_decision(files[DECISION], name)
    needed = {
        STORED: filed.has_stored_release,
        SENT: bool(filed.checksums),
        HISTORY: bool(filed.n_earlier or filed.n_sent),
        KEY: bool(filed.checksums) and not filed.decision.keep_labels,
    }
    if missing := [each for each, is_needed in needed.items() if is_needed and each not in files]:
        raise InputError(f"{name}: The decision needs {missing[0]} with it; give the whole record.")
    releases = parse_releases(files[HISTORY], HISTORY) if needed[HISTORY] else ()
    if len(releases) != filed.n_earlier + filed.n_sent or filed.n_sent < bool(filed.checksums):
        raise InputError(f"{name}: Its {HISTORY} belongs to another decision.")
    given = parse_release(files[STORED], STORED) if needed[STORED] else None
    recipe = replace(filed.decision.recipe, given=given, earlier=releases[: filed.n_earlier])
    decision = replace(filed.decision, recipe=recipe, sent=releases[filed.n_earlier :])
    record = Record(replace(filed, decision=decision))
    return _with_sent(record, files, needed[KEY], name) if needed[SENT] else record


def _with_sent(record: Record, files: Mapping[str, bytes], has_key: bool, name: str) -> Record:
    """Add the release that was sent and its key, if they are whole and belong to the decision."""
    sent = parse_release(files[SENT], SENT)
    # Its bytes, and not the file's, which an editor or git may have given other line ends.
    if hashlib.sha256(release_bytes(sent)).hexdigest() != record.filed.checksums.get(RELEASE):
        raise InputError(f"{name}: Its {SENT} is not the release that was sent.")
    if not has_key:
        return record._replace(sent=sent)
    key = parse_key(files[KEY], KEY)
    named = {key.get(str(pseudonym)) for pseudonym in sent.labels}
    people = map(str, record.releases[-1].release.labels)
    if lacking := [label for label in people if label not in named]:
        raise InputError(f"{name}: Its {KEY} is cut off or damaged: it lacks {quoted(lacking[0])}.")
    return record._replace(sent=sent, key=key)


def check_graph_of(record: Record, graph: Graph) -> None:
    """Refuse any graph but the one that a record was made from."""
    if found := differences(record.filed.decision.fingerprint, fingerprint_of(graph)):
        raise InputError(" ".join(["This is not the graph of the record.", *found]))


def reopened(record: Record, runner: JobRunner) -> tuple[Decision, list[str]]:
    """Return a record's decision on the runner's graph, and remarks on it. Refuse another graph."""
    graph, decision = runner.graph, record.filed.decision
    check_graph_of(record, graph)
    source = source_of(graph)
    remarks = [
        f"{now.name} is not the very file of the record, but holds the same data."
        for now, filed in zip(source.files, decision.source.files, strict=False)
        if now.sha256 != filed.sha256
    ]
    recipe = decision.recipe
    if recipe.given:
        recipe = replace(recipe, given=matched_release(graph, recipe.given, None))
    recipe = as_drawn_before(runner, recipe, record.releases[::-1])
    if record.sent:
        sent = matched_release(graph, record.sent, record.key)
        if release_bytes(sent) != release_bytes(runner.trial(recipe).release):
            recipe = replace(recipe, given=sent)
            remarks.append(
                f"The setting no longer gives the release that eprealize {record.filed.eprealize} "
                "made, so the release that was sent is used."
            )
    return replace(decision, source=source, recipe=recipe), remarks


def draw_in(record: Record, graph: Graph) -> tuple[Release, Ledger]:
    """Return a record's private release, and all that the record knows to have been spent."""
    decision = record.filed.decision
    if not (decision.recipe.given and decision.recipe.budget):
        raise InputError("That is the record of an ordinary release, with no budget.")
    filed, now = decision.fingerprint, fingerprint_of(graph)
    # Noisy counts fit any graph on these nodes, so only the record can tell whose they are.
    if (filed.nodes, filed.edges) != (now.nodes, now.edges):
        raise InputError(
            " ".join(["This is not the graph of the record.", *differences(filed, now)])
            + " If it is about the same people, give the record as an earlier release."
        )
    return stored_draw(graph, decision.recipe.given, None), decision.ledger
