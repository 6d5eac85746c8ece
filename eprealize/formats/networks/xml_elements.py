"""Streaming the elements of an XML file, with no entities and a bound on nesting."""

import codecs
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from eprealize.errors import InputError, quoted
from eprealize.formats.escapes import unescape_xml
from eprealize.formats.opening.decoding import count_line_ends, to_utf8
from eprealize.formats.opening.input_file import InputFile
from eprealize.formats.size_limits import check_depth, in_units

_CHUNK = 1 << 18
_MAX_TAG_BYTES = 8 * 2**20
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""", re.I)
_BOOLEANS = {"true": True, "false": False, "1": True, "0": False}


@dataclass(slots=True)
class Element:
    """An element, with its tag and attribute names in lower case and without a namespace."""

    tag: str
    attributes: dict[str, str]
    line: int
    parent: "Element | None"
    children: list["Element"] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """The text directly inside."""
        return unescape_xml("".join(self.pieces))

    def get(self, name: str) -> str | None:
        """Return the value of an attribute."""
        value = self.attributes.get(name)
        return value and unescape_xml(value)

    def word(self, name: str) -> str:
        """Return the value of an attribute that is a keyword, in lower case."""
        return self.attributes.get(name, "").strip().lower()

    def below(self, tag: str) -> Iterator["Element"]:
        """Yield the descendants with this tag."""
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.below(tag)


def elements(source: InputFile, root: str, tags: Collection[str]) -> Iterator[Element]:
    """Yield each element with one of `tags` once it is complete, and detach it from its parent."""
    whole = _utf8(source)
    text = whole.lstrip().rstrip(b"\0\x1a")
    skipped = count_line_ends(whole[: len(whole) - len(whole.lstrip())])
    parser = expat.ParserCreate("utf-8")
    stack: list[Element] = []
    done: list[Element] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        tag, line = name.rpartition(":")[2].lower(), parser.CurrentLineNumber + skipped
        if not stack and tag != root:
            raise InputError(f"The document starts with {quoted(name)}, not {root}.")
        if not "".join(attributes).islower():
            attributes = {key.lower(): value for key, value in attributes.items()}
        stack.append(Element(tag, attributes, line, stack[-1] if stack else None))
        check_depth(len(stack), line)

    def end(_: str) -> None:
        element = stack.pop()
        if element.tag in tags:
            done.append(element)
            if stack:
                stack[-1].pieces.clear()
        elif stack:
            stack[-1].children.append(element)

    def refuse(*_: object) -> None:
        raise InputError(
            f"Line {parser.CurrentLineNumber + skipped} defines or uses an XML entity or default, "
            "which is not allowed."
        )

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.AttlistDeclHandler = parser.SkippedEntityHandler = refuse
    for offset in range(0, len(text) + _CHUNK, _CHUNK):
        is_past_end = offset >= len(text)
        try:
            parser.Parse(text[offset : offset + _CHUNK], is_past_end)
        except expat.ExpatError as error:
            line, cause = error.lineno + skipped, expat.ErrorString(error.code)
            if is_past_end:
                raise InputError(f"The file is cut off on line {line}.") from None
            raise InputError(f"Line {line} is not valid XML: {cause}.") from None
        # Expat reads an unfinished tag again with every chunk.
        if not is_past_end and (offset - parser.CurrentByteIndex) % 2**32 in range(
            _MAX_TAG_BYTES, 2 * _MAX_TAG_BYTES
        ):
            raise InputError(
                f"The tag on line {parser.CurrentLineNumber + skipped} is longer than the limit "
                f"of {in_units(_MAX_TAG_BYTES)}."
            )
        yield from done
        done.clear()


def typed(text: str, kind: str) -> Any:
    """Return a value as the type that its file declares, or as text if it is not of that type."""
    with suppress(ValueError):
        if kind in ("int", "integer", "long", "short", "byte"):
            return int(text)
        if kind in ("float", "double"):
            return float(text)
    return _BOOLEANS.get(text.strip().lower(), text) if kind == "boolean" else text


def _utf8(source: InputFile) -> bytes:
    content, encoding = source.content, source.options.encoding
    declared = _DECLARED.match(content)
    # An editor that saves a file in another encoding leaves its declaration as it was.
    if declared and not (encoding or _is_in(content, "utf-8")):
        with suppress(LookupError):
            name = codecs.lookup(declared[1].decode()).name
            names = ["cp1252", name] if name == "iso8859-1" else [name]
            encoding = next((n for n in names if n[:3] != "utf" and _is_in(content, n)), None)
    return to_utf8(content, encoding, source.report)


def _is_in(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except ValueError:
        return False
    return True
