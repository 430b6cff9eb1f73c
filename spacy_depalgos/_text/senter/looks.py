"""What a word is by its characters alone. Saved weights depend on these numbers."""

import re
import unicodedata

from spacy.pipeline import Sentencizer

from .cues import Kind, Look

TERMINALS = frozenset(Sentencizer.default_punct_chars)
_MARKS = {":": Kind.COLON, ";": Kind.SEMICOLON, ",": Kind.COMMA, "、": Kind.COMMA}
_CATEGORIES = {"Ps": Kind.OPENING, "Pe": Kind.CLOSING, "Pd": Kind.BULLET, "So": Kind.BULLET}
_ROMAN = frozenset(
    case(tens + ones)
    for case in (str.lower, str.upper)
    for tens in ("", "x")
    for ones in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹†‡"
_LOOKS = re.compile(
    rf"""(?P<SQUARE_OPENING>[\"')]?\[(?:\w*\]\[)*\w*)|(?P<SQUARE_CLOSING>\])
    |(?P<RAISED_NUMBER>[{_RAISED}][{_RAISED},]*|(?:\[\d+\])+)
    |(?P<NUMBER_LABEL>\d\d?(?:\.\d\d?){{0,3}})|(?P<TIME>\d+:\d\d.*)|(?P<DATE>\d+(?:[-/.]\d+){{2,}})
    |(?P<WEB_ADDRESS>(?:https?:|www\.).*)|(?P<MAIL_ADDRESS>[^@]+@.+)
    |(?P<FILE_NAME>.*\w\.[A-Za-z]{{2,4}})""",
    re.VERBOSE,
)
_CITED = re.compile(
    rf"""(?<=[.!?])[\"')]?(?:(?:\[[\w,-]+\])*(\[[\w,-]*)|(?:\[\w+\])+|[{_RAISED}]+)$
    |(?<=[^\W\d_]{{4}}\.)\d\d?(?:[,-]\d\d?)*$""",
    re.VERBOSE,
)
_LONGEST_READ = 200


def cut_citation(word: str) -> tuple[str, bool]:
    """The word without a citation that the tokenizer left on it, and whether that is still open."""
    cited = _CITED.search(word, max(0, len(word) - _LONGEST_READ))
    return (word[: cited.start()], cited[1] is not None) if cited else (word, False)


def look_of(word: str, kind: int) -> int:
    if word.isalpha():
        if (len(word) > 1 and word not in _ROMAN) or kind == Kind.CASELESS:
            return kind
        return Look.SMALL_LABEL if kind == Kind.LOWER else Look.CAPITAL_LABEL
    if match := _LOOKS.fullmatch(word, 0, _LONGEST_READ):
        return Look[str(match.lastgroup)]
    if kind == Kind.NUMBER:
        return Look.LONG_NUMBER + min(len(word), 5)
    if kind == Kind.OTHER and not any(map(str.isalnum, word)):
        return Look.MARKS_ONLY + min(len(word), 4)
    return kind


def kind_of(word: str) -> int:
    first = word[0]
    if first.isdigit():
        return Kind.NUMBER
    if first.isalpha():
        if first.isupper():
            return Kind.ALL_CAPITALS if word.isupper() and len(word) > 1 else Kind.CAPITAL
        return Kind.LOWER if first.islower() else Kind.CASELESS
    if not word.strip("."):
        return Kind.FULL_STOP if word == "." else Kind.ELLIPSIS
    if TERMINALS.issuperset(word):
        return Kind.TERMINAL
    if not word.strip("'\""):
        return Kind.QUOTE
    if len(word) > 1:
        return Kind.OTHER
    if word in "*+·" or "BULLET" in unicodedata.name(word, ""):
        return Kind.BULLET
    return _MARKS.get(word) or _CATEGORIES.get(unicodedata.category(word), Kind.OTHER)
