"""Telling a file's format from how it starts, and failing that from its name."""

import re
from pathlib import PurePosixPath

from eprealize.formats.opening.decoding import marked_encoding

SUFFIXES = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".net": "pajek",
    ".paj": "pajek",
    ".mtx": "mtx",
    ".json": "json",
}
RELEASE = "a release file, with counts and no edges"

_ARCHIVES = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9](1AY|\x17rE)",
    "zip": rb"PK\x03\x04|PK\x05\x06",
    "tar": rb"(?s).{257}ustar(\0| {2}\0)",
}
_FORMATS = {
    "mtx": r"(%.*\n\s*)*?%+\s*Matrix ?Market\s+(matrix|vector)",
    "graphml": r"(?s)(?=<).*?<(\w+:)?graphml[\s>]",
    "gexf": r"(?s)(?=<).*?<(\w+:)?gexf[\s>]",
    "json": r"""\{\s*(["'}]|$)|\[\s*[\[{"\]]""",
    "pajek": r"([%#].*\n\s*)*+\* ?(vertices|network)\b",
    "gml": r'(#.*\n\s*)*+(creator\s+"[^"]*\s|((creator|version|comment)\b.*\n\s*)*+graph\s*\[)',
}
_BINARY = {
    rb"\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an xz, 7z, RAR or Zstandard archive",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\x80[\x02-\x05]|c(copy_reg|__builtin__|posix|os)\n\w+\n|\([dl]p0\n": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"PAR1\x15": "a Parquet table",
    rb"SQLite format 3\0": "an SQLite database",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
}
_TEXT = {
    r'(?s)\{.*"format"\s*:\s*"eprealize-release"': RELEASE,
    r"(?s)(?=<(\?xml|!doctype|!--|html|svg))(?!.*<(\w+:)?(graphml|gexf))": (
        "an XML or HTML document other than GraphML and GEXF"
    ),
    r"(strict\s+)?(di)?graph\b[^\n,;{\[]*+\s*\{\s": "a Graphviz file",
    r"dl[\s,]+n\s*=": "a UCINET file",
    r"nodedef>": "a GDF file",
    r"\{\\rtf": "an RTF document",
    r"version https://git-lfs": "a Git LFS pointer",
}
_TABULAR = re.compile(r"([%#].*\n\s*)*+([^\n<{\[]*[,;\t]|\d+ +\d|source +target)", re.I)


def archive_kind(content: bytes) -> str | None:
    """Return "gzip", "bzip2", "zip" or "tar" for an archive."""
    return next((kind for kind, magic in _ARCHIVES.items() if re.match(magic, content)), None)


def is_workbook(content: bytes) -> bool:
    """Tell whether what is left after unpacking is a workbook."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def graph_format(content: bytes, name: str) -> str | None:
    """Return the format of a file that is not a table."""
    text = _opening_text(content)
    for format, start in _FORMATS.items():
        if re.match(start, text, re.I):
            return format
    named = SUFFIXES.get(PurePosixPath(name).suffix.lower())
    # Without its banner, Matrix Market is still rows of numbers.
    if named == "mtx" and re.match(r"(%.*\n\s*)*+\d+[ \t]+\d", text):
        return named
    is_table = _TABULAR.match(text) or (named == "pajek" and b"*" not in content)
    return None if is_table else named


def foreign_kind(content: bytes) -> str | None:
    """Describe a file that no reader takes, such as "a PDF document"."""
    for magic, kind in _BINARY.items():
        if re.match(magic, content):
            return kind
    text = _opening_text(content)
    return next((kind for start, kind in _TEXT.items() if re.match(start, text, re.I)), None)


def _opening_text(content: bytes) -> str:
    text = content[: 1 << 14].decode(marked_encoding(content) or "utf-8", "replace")
    return text.replace("\r", "\n").lstrip("\ufeff \t\n")
