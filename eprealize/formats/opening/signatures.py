"""Telling a file's format from how it starts."""

import re

from eprealize.formats.opening.decoding import marked_encoding

_BINARY = {
    rb"\x1f\x8b": "a gzip archive",
    rb"BZh[1-9]1AY": "a bzip2 archive",
    rb"\xfd7zXZ": "an xz archive",
    rb"PK\x03\x04|PK\x05\x06": "a zip archive or an Excel workbook",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook or another Office document",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"PAR1\x15": "a Parquet table",
}
_TEXT = {
    r"%+\s*MatrixMarket": "a Matrix Market file",
    r"<(\?xml|!doctype|!--|graphml|gexf|html|svg)": "an XML or HTML document",
    r"""\{\s*(["'}]|$)|\[\s*[\[{"\]]""": "a JSON document",
    r"([%#].*\n\s*)*+\*(vertices|network)\b": "a Pajek file",
    r"((#|creator\b|version\b).*\n\s*)*+graph\s*\[": "a GML file",
    r"(strict\s+)?(di)?graph\b[^\n,;{]*\s*\{\s": "a Graphviz file",
    r"dl[\s,]+n\s*=": "a UCINET file",
    r"nodedef>": "a GDF file",
    r"version https://git-lfs": "a Git LFS pointer",
}


def opening_text(content: bytes) -> str:
    """Return the start of a file, decoded well enough to recognise a format."""
    text = content[: 1 << 14].decode(marked_encoding(content) or "utf-8", "replace")
    return text.replace("\r", "\n").lstrip("\ufeff \t\n")


def foreign_kind(content: bytes) -> str | None:
    """Describe a file that is certainly not a table in text, such as "a PDF document"."""
    for magic, kind in _BINARY.items():
        if re.match(magic, content):
            return kind
    text = opening_text(content)
    return next((kind for start, kind in _TEXT.items() if re.match(start, text, re.I)), None)
