"""What a column is, from its name and its values."""

import re
from collections.abc import Sequence
from typing import Literal

from eprealize.formats.tables.dates import is_written_time

Kind = Literal["id", "time", "amount", "category", "flag", "text", ""]
"""The last is a column that says nothing of itself."""

_WORDS: dict[Kind, str] = {
    "time": "time timestamp datetime date ts t step tick onset terminus day hour week month year "
    "when epoch zeit datum period slot frame wave round",
    "amount": "amount amt weight weights value count n strength score duration secs seconds "
    "minutes mins distance dist rssi balance price cost fee total sum size lat lon "
    "latitude longitude rating qty quantity betrag gewicht poids peso",
    "category": "age sex gender grp group class type kind category status role department dept "
    "country currency relation interaction direction channel band grade ward occupation job zip "
    "zipcode postcode",
    "flag": "flag is has",
    "text": "comment comments note notes remark description text message body memo reference",
    "id": "id ids name node vertex person user member actor author account student pupil employee "
    "patient case contact participant customer client merchant subscriber counterpart badge tag "
    "friend pid respondent",
}
_KINDS = {word: kind for kind, words in _WORDS.items() for word in words.split()}
_SIDES = (
    "from source src sender orig origin originator payer debtor caller ego infector citing "
    "follower nominator von quelle absender calling debit remitter lender buyer",
    "to target dst dest destination tgt recipient receiver payee creditor beneficiary callee alter "
    "infectee cited followee nominee nach ziel empfänger called credit remittee borrower seller",
)
_SIDE = {word: side for side, words in enumerate(_SIDES) for word in words.split()}
_TWINS = {"1": 0, "2": 1, "a": 0, "b": 1, "i": 0, "j": 1}
_GLUED = re.compile("^(from|to)(?=(acc|addr|bank|user|node|person|id$))")
_BAND = re.compile(r"\d\d? ?[-–] ?\d{1,3}|[<>]=? ?\d\d?|\d\d ?\+")
_DECIMAL = re.compile(r"[+-]?[$€£¥]? ?[\d,.' ]*[.,]\d+(e[+-]?\d+)? ?[€£]?|[$€£¥] ?\d+|\d+ ?[€£]")
_FLAGS = {"0", "1"}, {"true", "false"}, {"yes", "no"}, {"y", "n"}, {"m", "f"}, {"male", "female"}


def words_in(name: str) -> list[str]:
    """Return the words and numbers of a name such as nameOrig or user1_id."""
    spaced = _GLUED.sub(r"\g<0> ", re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200]).casefold())
    return re.findall(r"[^\W\d_]+|\d+", spaced)


def kind_of(name: str, values: Sequence[str]) -> Kind:
    """Return a column's kind, given its name or none, and its filled cells."""
    distinct = list(dict.fromkeys(values))[:200]
    if distinct and all(map(is_written_time, distinct)):
        return "time"
    if (
        distinct
        and any(map(_DECIMAL.fullmatch, distinct))
        and all(_DECIMAL.fullmatch(v) or v.lstrip("-").isdecimal() for v in distinct)
    ):
        return "amount"
    words = [word for word in words_in(name) if word not in _TWINS]
    named = [_KINDS[word] for word in words if word in _KINDS]
    if words and words[-1] in ("id", "ids"):
        return "id"
    if others := [kind for kind in named if kind != "id"]:
        return others[-1]
    if named or side_named(name) is not None:
        return "id"
    if len(values) > 3 and {value.casefold() for value in distinct} in _FLAGS:
        return "flag"
    if distinct and all(map(_BAND.fullmatch, distinct)) and name:
        return "category"
    return "text" if sum(value.count(" ") for value in distinct) > 3 * len(distinct) else ""


def side_named(name: str) -> int | None:
    """Return 0 if a name says that edges start there, and 1 if it says that they end there."""
    words = words_in(name)
    if "by" in words[1:] or words[:2] == ["index", "case"]:  # as in cited_by
        return 0
    sides = {_SIDE[word] for word in words if word in _SIDE}
    return sides.pop() if len(sides) == 1 else None


def twin_of(name: str) -> tuple[str, int | None]:
    """Return what a name shares with that of the other end, and which of the two it is."""
    words = words_in(name)
    marks = [at for at, word in enumerate(words) if word in _SIDE or (words[1:] and word in _TWINS)]
    if not marks:
        return "", None
    mark = words.pop(marks[-1])
    return " ".join(words), (_SIDE | _TWINS)[mark]


def is_known_name(name: str) -> bool:
    """Tell whether a name consists of words that head columns."""
    words = [word for word in words_in(name) if word not in _TWINS]
    return bool(words) and all(word in _KINDS or word in _SIDE for word in words)


def names_both_ends(names: Sequence[str]) -> bool:
    """Tell whether two names are those of one thing at either end, as to_id and from_id are."""
    twins = {twin_of(name) for name in names[:200] if side_named(name) is not None}
    return any(stem and side == 0 and (stem, 1) in twins for stem, side in twins)
