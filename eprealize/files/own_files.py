"""The names of eprealize's own files, and telling them from a graph without reading them."""

import zipfile
import zlib
from contextlib import suppress
from pathlib import Path, PurePosixPath

RELEASE_FORMAT, DECISION_FORMAT = "eprealize-release", "eprealize-decision"
SHARE, KEEP = "to-share", "private-to-keep"
DECISION, STORED, SENT = "decision.json", "stored-release.json", "sent-release.json"
KEY, SCRIPT, REPORT = "pseudonym-key.csv", "make_again.py", "report.html"
HISTORY, RELEASE, SHEET = "history.json", "release.json", "datasheet.txt"
SUMMARY = "summary-for-a-board.html"
REPLACED = "replaced"
"""The folder inside a record to which the records that it replaced are moved."""
NAMES = DECISION, STORED, SENT, HISTORY, KEY, SCRIPT, REPORT, SUMMARY
NO_ARCHIVE = zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError


def is_release(content: bytes) -> bool:
    """Tell whether a file's content claims to be a release."""
    return b"{" in content[:64] and f'"{RELEASE_FORMAT}"'.encode() in content


def is_decision(content: bytes) -> bool:
    """Tell whether a file's content claims to be a decision."""
    return b"{" in content[:64] and f'"{DECISION_FORMAT}"'.encode() in content[:4096]


def is_record(path: Path) -> bool:
    """Tell whether a folder or a file looks like a record, without reading all of it."""
    with suppress(*NO_ARCHIVE):
        if path.is_dir():
            return any((path / name).exists() for name in (DECISION, SCRIPT, KEEP))
        with path.open("rb") as stream:
            if is_decision(stream.read(4096)):
                return True
        with zipfile.ZipFile(path) as archive:
            return any(PurePosixPath(n).name in (DECISION, SCRIPT) for n in archive.namelist())
    return False
