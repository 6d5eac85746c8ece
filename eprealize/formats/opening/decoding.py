"""From text in any common encoding to UTF-8."""

import codecs
import re

from eprealize.errors import InputError, quoted
from eprealize.formats.report import ImportReport

CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "gb18030", "big5", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
)
_UNICODE = ("utf-8", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")


def encoding_of(content: bytes) -> str:
    """Return the likeliest encoding. What is no text at all gets UTF-8, and fails as that."""
    import chardet

    among = ("ascii", "utf-8-sig", *_UNICODE, *CODE_PAGES)
    guess = chardet.detect(content, max_bytes=len(content) + 1, include_encodings=among)
    name = codecs.lookup(guess["encoding"] or "ascii").name
    return "utf-8" if name in ("ascii", "utf-8-sig") else name


def to_utf8(content: bytes, encoding: str | None, report: ImportReport) -> bytes:
    """Return text as UTF-8 with no byte-order mark, and record its encoding in `report`."""
    report.encoding = name = _known(encoding) if encoding else encoding_of(content)
    if not (name == "utf-8" and content.isascii()):
        content = _recoded(content, name).removeprefix(codecs.BOM_UTF8)
    if re.fullmatch(rb"\s*", content):
        raise InputError("The file is empty.")
    if not encoding and name not in _UNICODE:
        example = next((line for line in content.splitlines() if not line.isascii()), b"")
        report.assumptions.append(
            f"The file is not UTF-8 and was read as {name}; set encoding if "
            f"{quoted(example.decode())} looks wrong."
        )
    # Further down, control codes may belong to labels; a lone NUL is a fixed-width export's.
    first_line = re.split(rb"[\r\n]", content[: 1 << 16], maxsplit=1)[0]
    if _CONTROL.findall(first_line) not in ([], [b"\0"]):
        raise InputError("The file is binary, not text: its first line has control codes.")
    return content


def count_line_ends(text: bytes, start: int = 0) -> int:
    """Count line ends of all three kinds."""
    count = text.count(b"\n", start)
    return count + text.count(b"\r", start) - text.count(b"\r\n", start) if b"\r" in text else count


def _known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(f"{quoted(encoding)} is not the name of a text encoding.") from None
    return codecs.lookup(encoding).name


def _recoded(content: bytes, name: str) -> bytes:
    try:
        return content.decode(name).encode()
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(name, "replace").encode(errors="replace")
        line = count_line_ends(before) + 1
        if error.end == len(content) and re.search("end of data|truncated|incompl", error.reason):
            raise InputError(f"The file is cut off inside a character on line {line}.") from None
        if name == "utf-8" and _CONTROL.search(content[:1000]):
            raise InputError("The file is binary, not text.") from None
        raise InputError(
            f"Line {line} is not {name} text; mend it, or set encoding to the right one."
        ) from None
    except UnicodeError:
        raise InputError(f"The file is not {name} text.") from None
