"""Telling a file's format from how it starts, and failing that from its name."""

import re
from pathlib import PurePosixPath

from eprealize.formats.opening.decoding import encoding_of

SUFFIXES = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".net": "pajek",
    ".paj": "pajek",
    ".mtx": "mtx",
    ".json": "json",
    ".jsonl": "json",
    ".cyjs": "json",
    ".dl": "dl",
    ".sif": "sif",
    ".xgmml": "xgmml",
}
RELEASE = "a release file, with counts and no edges"

_VNA, _GDF = "a VNA file of NetDraw", "a GDF file"
_TGF, _LGL = "a file in the Trivial Graph Format (TGF)", "an LGL file"
WAYS_FORWARD = {
    _VNA: "Open it in NetDraw or Gephi, and save it as DL, Pajek or GEXF.",
    _GDF: "Open it in Gephi, and export it as GEXF.",
    _TGF: "Open it in yEd, and save it as GraphML.",
    _LGL: "Read it with igraph, and write it as GraphML.",
}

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
    "xgmml": r"(?s)(?=<).*?<(\w+:)?graph[\s>]",
    "dl": r"dl(\s*,\s*|\s+)(n[rcm]?(\s*=|\s+\d+[\s,][\s\S]*?\bdata\s*:)|format\s*=|title\b)",
    "json": r"""\{\s*(["'}]|$)|\[\s*[\[{"\]]""",
    "pajek": r"([%#].*\n\s*)*+\* ?(vertices|network)\b|(\D.*\n+){1,20}?\*vertices[ \t]+\d",
    "gml": r'(#.*\n\s*)*+(creator\s+"[^"]*\s|((creator|version|comment)\b.*\n\s*)*+graph\s*\[)',
}
_BINARY = {
    rb"\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "an xz, 7z, RAR or Zstandard archive",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\x80[\x02-\x05]|c(copy_reg|__builtin__|posix|os)\n\w+\n|\([dl]p0\n": "a Python pickle",
    rb"\x93NUMPY": "a NumPy array",
    rb"PAR1\x15": "a Parquet table",
    rb"ARROW1|FEA1": "a Feather table",
    rb"RD[ABX][23]\n|[XB]\n\0\0\0[\x02\x03]": "an R data file",
    rb"<stata_dta>|[\x69-\x73][\x01\x02]\x01\0": "a Stata data set",
    rb"\$FL[23]@\(#\)": "an SPSS data set",
    rb"SQLite format 3\0": "an SQLite database",
    rb"MATLAB \d\.\d MAT": "a MATLAB file",
}
_TEXT = {
    r'(?s)\{.*"format"\s*:\s*"eprealize-release"': RELEASE,
    r"(?s)(?=<(\?xml|!doctype|!--|html|svg))(?!.*<(\w+:)?graph)(?!.*<(\w+:)?gexf)": (
        "an XML or HTML document other than GraphML, GEXF and XGMML"
    ),
    r"(strict\s+)?(di)?graph\b[^\n,;{\[]*+\s*\{\s": "a Graphviz file",
    r"\*(node|tie) +(data|properties)": _VNA,
    r"nodedef>": _GDF,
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
    if named == "sif" and not re.match(r"[^\n\t ]*,", text):
        return named
    if named == "mtx" and re.match(r"(%.*\n\s*)*+\d+[ \t]+\d", text):
        return named
    is_table = _TABULAR.match(text) or (named == "pajek" and b"*" not in content)
    return None if is_table else named


def foreign_kind(content: bytes, name: str = "") -> str | None:
    """Describe a file that no reader takes, such as "a PDF document"."""
    for magic, kind in _BINARY.items():
        if re.match(magic, content):
            return kind
    text = _opening_text(content)
    suffix = PurePosixPath(name).suffix.lower()
    if _is_tgf(content) or (suffix == ".tgf" and "#" in text.split("\n")):
        return _TGF
    if _is_lgl(text) or (suffix == ".lgl" and text.startswith("#")):
        return _LGL
    return next((kind for start, kind in _TEXT.items() if re.match(start, text, re.I)), None)


def _is_tgf(content: bytes) -> bool:
    """Nodes, each once, then a line with only #, then edges between them."""
    if b"#" not in content or not (mark := re.search(rb"\n#[ \t\r]*\n", content)):
        return False
    if b"#" in content[:4]:
        return False
    ids = re.findall(rb"(?m)^(?:\xef\xbb\xbf)?(\S+)", content[: mark.start()])
    edges = re.findall(rb"(?m)^(\S+)[ \t]+(\S+)", content[mark.end() : mark.end() + 4096])[:50]
    known = set(ids)
    return len(known) == len(ids) and bool(edges) and all(map(known.issuperset, edges))


def _is_lgl(text: str) -> bool:
    """Each node after a #, then its neighbours one per line, with or without a weight."""
    groups = re.match(r"(# \S+\n+([^#\s,;]+( [-+.\de]+)?\n+)*+){2,}+", text)
    if not groups or groups.end() < len(text) - 100:
        return False
    heads = set(re.findall(r"(?m)^# (\S+)", text))
    rows = [line.split() for line in text.splitlines() if line.strip() and line[0] != "#"]
    return (bool(rows) and all(len(r) == 1 for r in rows)) or any(row[0] in heads for row in rows)


def _opening_text(content: bytes) -> str:
    text = (head := content[: 1 << 14]).decode(encoding_of(head), "replace")
    return text.replace("\r", "\n").lstrip("\ufeff \t\n")
