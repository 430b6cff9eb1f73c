"""More examples of attached pronouns, found in plain text by analogy with a treebank's.

A treebank of news has "dit-il" and "hacerlo", but no "peux-tu" or "ayúdame".
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from ..word_counts import in_lower_case
from .gold import GoldToken

_MIN_HOSTS, _SHORTEST_HOST, _LONGEST_CLITIC = 5, 2, 5
_COMMON_WORDS, _MIN_PLAIN_HOSTS = 200, 40
_MAX_LESSONS = 2500  # of each kind
# A pronoun is a clitic if plain text has it on this share of the treebank's hosts.
_CLITIC_SHARE = 0.08
# How many clitics of different first letters make a host of a word: one that looks it, and any.
_FEW, _MANY = 2, 4
_SHORTEST_LIKELY, _MIN_COUNT, _MIN_SHORT_COUNT = 5, 3, 15
_JOINT = re.compile(r"(-(?:\w-)?)?(\w+)")


class Attached(NamedTuple):
    host: str
    joint: str  # a hyphen, perhaps with a letter of liaison, or nothing
    pronoun: str
    is_multiword: bool


def clitic_lessons(
    tokens: list[GoldToken], pronouns: Collection[str], words: Counter[str]
) -> Iterator[list[GoldToken]]:
    """The tokens of each of some `words` of plain text, which the treebank's `tokens` lack."""
    pronouns = {word for word in pronouns if word.isalpha() and 0 < len(word) <= _LONGEST_CLITIC}
    shown, whole = set(_attached(tokens, pronouns)), {token.text.lower() for token in tokens}
    lower = in_lower_case(words.items())
    new = [word for word, _ in words.most_common() if word.lower() not in whole]
    for has_hyphen in (True, False):
        alike = [found for found in shown if bool(found.joint) == has_hyphen]
        if len({found.host for found in alike}) < _MIN_HOSTS:
            continue
        if has_hyphen:
            yield from _hyphenated(alike, pronouns | _like_pronouns(lower, whole), new)
        else:
            yield from _fused(alike, pronouns, new, lower)


def _attached(tokens: list[GoldToken], pronouns: Collection[str]) -> Iterator[Attached]:
    for before, token in pairwise(tokens):
        text, last = token.text.lower(), token.forms[-1].lower()
        if len(token.forms) == 2 and last in pronouns and text.endswith(last):
            host = text.removesuffix(last)
            found = Attached(host.rstrip("-"), "-" if host.endswith("-") else "", last, True)
        elif not before.space_after and (match := _JOINT.fullmatch(text)) and match[1]:
            found = Attached(before.text.lower(), match[1], match[2], False)
        else:
            continue
        if found.pronoun in pronouns and found.host.isalpha() and len(found.host) >= _SHORTEST_HOST:
            yield found


def _like_pronouns(counts: Counter[str], whole: set[str]) -> set[str]:
    """Common words that follow many others after a hyphen, but never within a treebank's token."""
    lasts = Counter(word.partition("-")[2] for word in counts)
    inside = {word.rpartition("-")[2] for word in whole if "-" in word[1:]}
    common = (word for word, _ in counts.most_common(_COMMON_WORDS) if word.isalpha())
    return {word for word in common if lasts[word] >= _MIN_PLAIN_HOSTS and word not in inside}


def _hyphenated(
    shown: list[Attached], pronouns: Collection[str], words: list[str]
) -> Iterator[list[GoldToken]]:
    joints = _any_of({found.joint for found in shown})
    clitic = re.compile(f"({joints})({_any_of(pronouns)})(?=-|$)")
    pattern = re.compile(rf"([^\W\d]+)((?:{clitic.pattern})+)")
    is_multiword = 2 * sum(found.is_multiword for found in shown) > len(shown)
    matches = filter(None, (pattern.fullmatch(word) for word in words if "-" in word))
    for match, _ in zip(matches, range(_MAX_LESSONS)):
        parts = clitic.findall(match[2])
        if is_multiword:
            yield [GoldToken(match[0], (match[1], *(pronoun for _, pronoun in parts)), False)]
        else:
            yield [GoldToken(text, (text,), False) for text in (match[1], *map("".join, parts))]


def _fused(
    shown: list[Attached], pronouns: Collection[str], words: list[str], counts: Counter[str]
) -> Iterator[list[GoldToken]]:
    """Also words that merely end as a clitic does, or the classifier would cut them all."""
    hosts = {found.host for found in shown}
    clitics = _any_of(
        pronoun
        for pronoun in pronouns
        if sum(host + pronoun in counts for host in hosts) >= _CLITIC_SHARE * len(hosts)
    )
    if not clitics:
        return
    paradigms = _Paradigms(clitics, hosts, counts)
    cut, uncut = list[list[GoldToken]](), list[list[GoldToken]]()
    for word in filter(str.isalpha, words):
        if (forms := paradigms.forms(word)) and forms[0].lower() not in pronouns:
            (cut if len(forms) > 1 else uncut).append([GoldToken(word, forms, False)])
    yield from cut[:_MAX_LESSONS] + uncut[:_MAX_LESSONS]


class _Paradigms:
    """A host is a word that plain text has with several clitics."""

    def __init__(self, clitics: str, hosts: set[str], counts: Counter[str]) -> None:
        self._clitic = re.compile(f"(?<=.{{{_SHORTEST_HOST}}})(?:{clitics})$")
        self._endings = {host[-2:] for host in hosts if len(host) >= _SHORTEST_LIKELY}
        self._counts, self._letters = counts, defaultdict[str, set[str]](set)
        for match in filter(None, map(self._clitic.search, counts)):
            self._letters[match.string[: match.start()]].add(match[0][0])

    def forms(self, word: str) -> tuple[str, ...]:
        """Its words; none if it does not end as a clitic does, or is in doubt."""
        if not (match := self._clitic.search(word)):
            return ()
        counts, written = self._counts, word[: match.start()]
        host, bare = written.lower(), _unaccented(written)
        variety = len(self._letters[host])
        # A word gains an accent where clitics would otherwise move its stress.
        if host != bare.lower() and len(inner := self.forms(bare)) > 1:
            return (*inner, match[0])
        if (count := counts[bare.lower()]) > counts[host]:
            is_long = len(bare) >= _SHORTEST_LIKELY
            return (bare, match[0]) if is_long or (count > _MIN_COUNT and variety >= _FEW) else ()
        if len(host) >= _SHORTEST_LIKELY and host[-2:] in self._endings:
            return (written, match[0]) if variety >= _FEW and counts[host] else ()
        if variety >= _MANY and counts[host] >= max(counts[word.lower()] / 2, _MIN_SHORT_COUNT):
            return (written, match[0])
        return (word,) if variety < _FEW or counts[host] <= _MIN_COUNT else ()


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=lambda text: (-len(text), text))))


def _unaccented(word: str) -> str:
    return unicodedata.normalize("NFC", unicodedata.normalize("NFD", word).replace("\u0301", ""))
