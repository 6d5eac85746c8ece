"""From text in any common encoding to UTF-8."""

import codecs
import re

from eprealize.errors import InputError, quoted
from eprealize.formats.report import ImportReport

_SAMPLE = 1 << 16
# UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_CODE_PAGES = [
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "gb18030", "big5", "euc_jp", "koi8_r", "cp866", "cp850", "mac_roman"),
]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ASCII_LINE = re.compile(rb"[\t -~]{3,}[\r\n][^\0]|[\t -~]{12}")
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3}|[A-Za-z][ƒ†‡ˆ‰‹›˜¡-©«-³µ-¹»-¿×÷]+[a-z]")  # noqa: RUF001


def to_utf8(content: bytes, encoding: str | None, report: ImportReport) -> bytes:
    """Return text as UTF-8 with no byte-order mark, and record its encoding in `report`."""
    name = _known(encoding) if encoding else marked_encoding(content) or _guess(content, report)
    report.encoding = name
    if name != "utf-8":
        content = _recoded(content, name)
    elif not content.isascii():
        _decoded(content, name)
    content = content.removeprefix(codecs.BOM_UTF8)
    if re.fullmatch(rb"\s*", content):
        raise InputError("The file is empty.")
    # Further down, control codes may belong to labels; a lone NUL is a fixed-width export's.
    first_line = re.split(rb"[\r\n]", content[:_SAMPLE], maxsplit=1)[0]
    _refuse_binary(first_line, allowed=int(first_line.count(b"\0") == 1))
    return content


def marked_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes of UTF-16 and UTF-32 show."""
    for name in ("utf-8", *_WIDE):
        if content.startswith("\ufeff".encode(name)):
            return name
    sample = content[:_SAMPLE]
    if b"\0" not in sample or _ASCII_LINE.match(sample):
        return None
    # In a wide encoding every line end has a zero byte, and few other characters pass for UTF-8.
    if sample.count(b"\0") < sample.count(b"\n") and "\ufffd" not in sample.decode(
        errors="replace"
    ):
        return None
    separators = {}
    for name in _WIDE:
        try:
            text = codecs.getincrementaldecoder(name)().decode(sample)
        except UnicodeError:
            continue
        if not _CONTROL.search(text) and (count := sum(map(text.count, "\r\n\t ,;|"))):
            separators[name] = count
    return max(separators, key=separators.__getitem__, default=None)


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
        return _decoded(content, name).encode()
    except UnicodeError:
        raise InputError(f"The file is not {name} text.") from None


def _decoded(content: bytes, name: str) -> str:
    try:
        return content.decode(name)
    except UnicodeDecodeError as error:
        before = content[: error.start].decode(name, "replace").encode(errors="replace")
        line = count_line_ends(before) + 1
        if error.end == len(content) and re.search("end of data|truncated|incompl", error.reason):
            raise InputError(f"The file is cut off inside a character on line {line}.") from None
        raise InputError(
            f"Line {line} is not {name} text; mend it, or set encoding to the right one."
        ) from None


def _guess(content: bytes, report: ImportReport) -> str:
    if content.isascii():
        return "utf-8"
    try:
        content.decode()
    except UnicodeDecodeError as error:
        # Hardly a word ends in the Â or Ã with which UTF-8 starts a Western accent.
        if "end of data" in error.reason and (content[-1] in b"\xc2\xc3" or content[-1] < 0xC0):
            return "utf-8"
        start = content.rfind(b"\n", 0, error.start) + 1
        sample = content[max(start - _SAMPLE // 2, 0) : error.start + _SAMPLE // 2]
    else:
        return "utf-8"
    _refuse_binary(content[:_SAMPLE])
    # Damaged UTF-8 must not pass for a code page, which would respell every other accent.
    lines = [line for line in sample.splitlines() if not line.isascii()]
    as_utf8 = sample.decode(errors="replace")
    broken = as_utf8.count("\ufffd")
    intact = len(re.findall(r"[^\0-\x7f\ufffd]", as_utf8))
    has_intact_line = any("\ufffd" not in line.decode(errors="replace") for line in lines)
    if intact >= 2 * broken or (intact >= broken and (has_intact_line or broken == 1)):
        return "utf-8"
    name = _code_page(b"\n".join(lines[:-1] if len(content) > len(sample) and lines[1:] else lines))
    example = next(iter(lines), b"").decode(name, "replace")
    report.assumptions.append(
        f"The file is not UTF-8 and was read as {name}; set encoding if {quoted(example)} "
        "looks wrong."
    )
    return name


def _code_page(sample: bytes) -> str:
    # Detectors are unreliable on a few accented names, the commonest case by far.
    western = sample.decode("cp1252", "replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES, preemptive_behaviour=False).best()
    if best is None and "\ufffd" in western:
        raise InputError("The file is not text in a known encoding; set encoding if it is text.")
    return best.encoding if best else "cp1252"


def _refuse_binary(sample: bytes, allowed: int = 0) -> None:
    found = list(_CONTROL.finditer(sample.decode("latin-1")))
    if len(found) > allowed:
        raise InputError(
            f"The file is binary, not text: it has a control code at byte {found[0].start() + 1}."
        )
