"""Training sentences as people lay them out, which a treebank does not show.

Nothing here knows a language: each variation rearranges the treebank's own words.
"""

from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

from .cues import Kind
from .usage import Stem, Usage, starts_sentences

_SENTENCES_PER_TEXT = 6
_BULLETS = ("•", "-", "*", "number")
_QUOTES = ('""', '""', "''", "''", "()")
_ENDINGS = (Kind.FULL_STOP, Kind.TERMINAL)
_ABBREVIATIONS = (Stem.ABBREVIATION, Stem.INITIAL, Stem.DOTTED)


class Word(NamedTuple):
    form: str
    spaced: bool = True
    start: int = -1  # 1 if it starts a sentence, -1 if not, 0 if that is unknown
    opens_line: bool = False
    opens_paragraph: bool = False
    stem: int = 0  # a `Stem` to read it as, whatever its form


Words = list[Word]


class Variations:
    def __init__(self, usage: Usage, random: Random) -> None:
        self._describe, self._random = usage.describe, random

    def texts(self, sentences: Sequence[Words], share: float) -> Iterator[Words]:
        """Varied texts, with about this share of the number of sentences."""
        prose = [words for words in sentences if len(words) > 2 and self._is_prose(words)]
        layouts: list[Callable[[list[Words]], list[Words]]] = [
            self._wrapped,
            self._wrapped,
            self._one_to_a_line,
            self._listed,
            self._headed,
            self._quoted,
            self._trailing_off,
            self._abbreviated,
            self._abbreviated,
        ]
        count = share * len(sentences) / _SENTENCES_PER_TEXT if prose else 0
        for _ in range(int(count + self._random.random())):
            chosen = self._random.choices(prose, k=_SENTENCES_PER_TEXT)
            varied = self._random.choice(layouts)([_plain(words) for words in chosen])
            yield [word for words in varied for word in _as_sentence(words)]

    def _kind(self, word: Word) -> int:
        return self._describe(word.form)[0]

    def _is_prose(self, words: Words) -> bool:
        return self._kind(words[-1]) in _ENDINGS and self._kind(words[0]) < Kind.NUMBER

    def _wrapped(self, sentences: list[Words]) -> list[Words]:
        width, used, can_break = self._random.randint(20, 90), 0, False
        for words in sentences:
            for index, word in enumerate(words):
                if can_break and used + len(word.form) > width and self._kind(word) != Kind.BULLET:
                    words[index], used = word._replace(opens_line=True), 0
                used += len(word.form) + word.spaced
                can_break = word.spaced or self._kind(word) == Kind.CASELESS
        return sentences

    def _one_to_a_line(self, sentences: list[Words]) -> list[Words]:
        return [_on_new_line(words) for words in sentences]

    def _listed(self, sentences: list[Words]) -> list[Words]:
        random, (opening, *items, closing) = self._random, sentences
        bullet, ending = random.choice(_BULLETS), random.choice(["", "", ";", ",", "."])
        mark, lower, whole = random.choice(".)"), random.random() < 0.5, random.random() < 0.3
        lines = [_ended(opening[:-1][: random.randint(2, 20)], ":")] * (random.random() < 0.7)
        for number, words in enumerate(items, 1):
            first = 0 if whole or random.random() < 0.5 else random.randrange(len(words) - 1)
            words = words[
                first : -1 if whole else min(first + random.randint(1, 6), len(words) - 1)
            ]
            form = words[0].form
            words[0] = words[0]._replace(
                form=(form[0].lower() if lower else form[0].upper()) + form[1:]
            )
            marker = (
                [Word(str(number), False), Word(mark)] if bullet == "number" else [Word(bullet)]
            )
            lines.append(_on_new_line([*marker, *_ended(words, ending)]))
        return [*lines, *[_on_new_line(closing)] * (ending not in (";", ","))]

    def _headed(self, sentences: list[Words]) -> list[Words]:
        """Headings In Title Case, each on its own line or in its own paragraph."""
        varied = []
        for heading, body in zip(sentences[::2], sentences[1::2]):
            kept = heading[:-1][: self._random.randint(3, 12)]
            title = [word._replace(form=word.form[0].upper() + word.form[1:]) for word in kept]
            title[0] = title[0]._replace(opens_paragraph=True)
            body[0] = body[0]._replace(opens_line=True, opens_paragraph=self._random.random() < 0.8)
            varied += [_ended(title, self._random.choice(["", "", heading[-1].form])), body]
        return varied

    def _quoted(self, sentences: list[Words]) -> list[Words]:
        for words in sentences:
            if self._random.random() < 0.5:
                opening, closing = tuple(self._random.choice(_QUOTES))
                inner = self._random.random() < 0.3 and len(words) > 4 and opening != "("
                end = self._random.randint(2, len(words) - 2) if inner else len(words)
                quoted = _ended(words[:end], "," * inner)
                words[:end] = [Word(opening, False), *_ended(quoted, closing)]
        return sentences

    def _trailing_off(self, sentences: list[Words]) -> list[Words]:
        for words, following in zip(sentences, sentences[1:]):
            if following[0].form[0].isupper() and self._random.random() < 0.5:
                words[-1] = words[-1]._replace(form="...")
        return sentences

    def _abbreviated(self, sentences: list[Words]) -> list[Words]:
        """Short words stand in for abbreviations, inside sentences and at their ends."""
        random = self._random
        for words, following in zip(sentences, [*sentences[1:], None]):
            can_end = following is None or starts_sentences(self._describe(following[0].form))
            if can_end and words[-1].form == "." and random.random() < 0.5:
                words[-2:] = self._abbreviation(words[-2], random.choice(_ABBREVIATIONS))
            places = [
                at for at in range(len(words) - 3) if words[at].spaced and words[at].form.isalpha()
            ]
            facts = {at: self._describe(words[at + 1].form) for at in places}
            wanted = random.choice([Kind.LOWER, Kind.CAPITAL, Kind.NUMBER])
            if places := [
                at for at in places if facts[at][0] == wanted and not starts_sentences(facts[at])
            ]:
                at = random.choice(places)
                stems = [*_ABBREVIATIONS, Stem.LEADING, Stem.LEADING]
                stems += [Stem.NUMBERING] * {Kind.NUMBER: 3, Kind.LOWER: 1}.get(wanted, 0)
                words[at : at + 1] = self._abbreviation(words[at], random.choice(stems))
        return sentences

    def _abbreviation(self, word: Word, stem: Stem) -> Words:
        """Tokenizers differ on whether its full stop is a token."""
        random = self._random
        letters = [letter for letter in word.form if letter.isalpha()] or ["x"]
        form = "".join(random.choices(letters, k=random.randint(2, 5))).lower()
        form = {Stem.INITIAL: form[0], Stem.DOTTED: f"{form[0]}.{form[1]}"}.get(stem, form)
        if stem is Stem.INITIAL or random.random() < 0.6:
            form = form.title()
        if random.random() < 0.5:
            return [Word(f"{form}.", stem=stem)]
        return [Word(form, False, stem=stem), Word(".")]


def _plain(words: Words) -> Words:
    return [Word(word.form, word.spaced) for word in words]


def _as_sentence(words: Words) -> Words:
    return [words[0]._replace(start=1), *words[1:]]


def _on_new_line(words: Words) -> Words:
    return [words[0]._replace(opens_line=True), *words[1:]]


def _ended(words: Words, mark: str) -> Words:
    return [*words[:-1], words[-1]._replace(spaced=not mark), *[Word(mark)] * bool(mark)]
