"""Training sentences as people lay them out, which a treebank does not show.

Nothing here knows a language: each variation rearranges the treebank's own words.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from random import Random
from typing import NamedTuple

from .cues import Kind
from .looks import Stem
from .usage import Usage, starts_sentences

_SENTENCES_PER_TEXT = 6
_BULLETS = ("•", "-", "*")
_LABELS = ("1 2 3 4", "8 9 10 11", "a b c d", "A B C D", "i ii iii iv", "I II III IV")
_LABEL_MARKS = ("{}.", "{} .", "{} .", "{} )", "{} . )", "{}. )", "( {} )")  # spaces divide words
_QUOTES = ('""', '""', "''", "''", "()")
_ENDINGS = (Kind.FULL_STOP, Kind.TERMINAL)
_ABBREVIATIONS = (Stem.ABBREVIATION, Stem.INITIAL, Stem.DOTTED, Stem.CLIPPED)
_NUMBERING = (Stem.NUMBERING, Stem.WORD_OR_NUMBERING)
# What a word with a full stop may be inside a sentence, by the kind of word that follows it.
_STEMS_BEFORE = {
    Kind.LOWER: (*_ABBREVIATIONS, *_NUMBERING, Stem.LEADING, Stem.CLIPPED, Stem.UNSEEN),
    Kind.CAPITAL: (Stem.ABBREVIATION, Stem.INITIAL, Stem.DOTTED, Stem.LEADING, Stem.LEADING),
    Kind.NUMBER: (*_ABBREVIATIONS, *_NUMBERING, *_NUMBERING, Stem.LEADING),
}
_RETOKENIZED_SHARE = 0.2
_LONGEST_FRAGMENT = 12
_FEW_WORDS = 8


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
        self._describe, self._random = cache(usage.describe), random

    def texts(self, sentences: Sequence[Words], share: float) -> Iterator[Words]:
        """Varied texts, with about this share of the number of sentences."""
        prose = [words for words in sentences if len(words) > 2 and self._is_prose(words)]
        short = sorted({w.form for words in prose for w in words if _could_be_clipped(w.form)})
        layouts: list[Callable[[list[Words]], list[Words]]] = [
            self._wrapped,
            self._wrapped,
            self._one_to_a_line,
            self._listed,
            self._listed,
            self._with_asides,
            self._answered,
            self._glued,
            self._headed,
            self._marked_up,
            self._with_terms,
            self._with_terms,
            self._quoted,
            self._trailing_off,
            self._abbreviated,
            self._abbreviated,
            partial(self._clipped, short),
        ]
        if any(map(_is_unspaced, prose)):
            layouts.append(self._exclaimed)
        for _ in range(self._count(share * len(sentences) if prose else 0)):
            chosen = self._random.choices(prose, k=_SENTENCES_PER_TEXT)
            varied = self._random.choice(layouts)([_plain(words) for words in chosen])
            yield [word for words in varied for word in _as_sentence(words)]

    def careless(self, sentences: Sequence[Words], share: float) -> Iterator[Words]:
        """Sentences that lack their last mark or their capital, and fragments in a new order."""
        random = self._random
        for _ in range(self._count(share * len(sentences))):
            first, lower = random.randrange(len(sentences)), random.random() < 0.4
            chosen = [_plain(words) for words in sentences[first : first + _SENTENCES_PER_TEXT]]
            for words in chosen:
                if len(words) > 1 and self._kind(words[-1]) in _ENDINGS and random.random() < 0.5:
                    words[:] = _ended(words[:-1], "")
                if lower and starts_sentences(self._describe(words[0].form)):
                    words[0] = words[0]._replace(form=words[0].form.lower())
            yield [word for words in chosen for word in _as_sentence(words)]
        short = [words for words in sentences if len(words) <= _LONGEST_FRAGMENT]
        fragments = [words for words in short if self._kind(words[-1]) not in _ENDINGS]
        for _ in range(self._count(2 * len(fragments))):
            pools = random.choices([fragments, short], k=_SENTENCES_PER_TEXT)
            yield [word for pool in pools for word in _as_sentence(_plain(random.choice(pool)))]

    def retokenized(self, words: Words) -> Words:
        """At times, the words as a tokenizer cuts them that makes a word of each mark."""
        if self._random.random() >= _RETOKENIZED_SHARE:
            return words
        return [part for word in words for part in self._parts(word)]

    def _parts(self, word: Word) -> Words:
        form = word.form
        if len(form) < 2 or form[-1].isalnum():
            return [word]
        if form[-1] == "." and self._kind(word) > Kind.DOTTED:
            first, *others = form[:-1], "."
        elif self._kind(word) in (Kind.TERMINAL, Kind.OTHER) and len(set(form)) <= 2:
            first, *others = list(form)
        else:
            return [word]
        parts = [word._replace(form=first, spaced=False), *(Word(mark, False) for mark in others)]
        return [*parts[:-1], parts[-1]._replace(spaced=word.spaced)]

    def _count(self, sentences: float) -> int:
        return int(sentences / _SENTENCES_PER_TEXT + self._random.random())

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
        labels = random.choice(_LABELS).split() if random.random() < 0.6 else None
        marks, whole = random.choice(_LABEL_MARKS), random.random() < 0.4
        lower = random.random() < (0.2 if whole else 0.5)
        inline = labels is not None and random.random() < 0.25
        if inline or (whole and random.random() < 0.5):
            ending, lower = ".", False
        opening = _ended(opening[:-1][: random.randint(2, 20)], ":")
        lines = [opening] if not inline and random.random() < 0.7 else []
        for number, words in enumerate(items):
            first = 0 if whole or random.random() < 0.5 else random.randrange(len(words) - 1)
            words = words[
                first : -1 if whole else min(first + random.randint(1, 6), len(words) - 1)
            ]
            form = words[0].form
            words[0] = words[0]._replace(
                form=(form[0].lower() if lower else form[0].upper()) + form[1:]
            )
            *joined, last = marks.format(labels[number]).split() if labels else [bullet]
            item = [*(Word(form, False) for form in joined), Word(last), *_ended(words, ending)]
            lines.append(item if inline else _on_new_line(item))
        return lines if ending in (";", ",") else [*lines, _on_new_line(closing)]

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

    def _marked_up(self, sentences: list[Words]) -> list[Words]:
        """Markdown's headings, whose marks are one word or several."""
        random, varied = self._random, []
        for heading, body in zip(sentences[::2], sentences[1::2]):
            first, depth = (
                random.choice([0, random.randrange(len(heading) - 1)]),
                random.randint(1, 4),
            )
            title = heading[first:-1][: random.randint(1, 5)]
            title[0] = title[0]._replace(form=title[0].form.capitalize())
            marks = [Word("#", False)] * (depth - 1) + [Word("#")]
            marks = [Word("#" * depth)] if random.random() < 0.5 else marks
            marks[0] = marks[0]._replace(opens_line=True, opens_paragraph=random.random() < 0.7)
            body[0] = body[0]._replace(opens_line=True, opens_paragraph=random.random() < 0.3)
            varied += [[*marks, *_ended(title, "")], body]
        return varied

    def _with_terms(self, sentences: list[Words]) -> list[Words]:
        """Contracts give a capital to the terms that they define, also at the start of a line."""
        random = self._random
        for words in sentences:
            places = [at for at in range(2, len(words) - 1) if self._goes_on(words, at, Kind.LOWER)]
            for at in random.sample(places, min(len(places), random.randint(1, 3))):
                term = words[at].form.capitalize()
                words[at] = words[at]._replace(form=term, opens_line=random.random() < 0.25)
        return sentences

    def _quoted(self, sentences: list[Words]) -> list[Words]:
        for words in sentences:
            if self._random.random() < 0.5:
                opening, closing = self._enclosing(words, _QUOTES)
                inner = self._random.random() < 0.3 and len(words) > 4 and opening != "("
                end = self._random.randint(2, len(words) - 2) if inner else len(words)
                quoted = _ended(words[:end], "," if inner else "")
                words[:end] = [Word(opening, False), *_ended(quoted, closing)]
        return sentences

    def _enclosing(self, words: Words, pairs: Sequence[str]) -> tuple[str, ...]:
        """Without spaces, only its shape tells which way a quotation mark faces."""
        pair = self._random.choice(pairs)
        return tuple(pair if pair == "()" or any(word.spaced for word in words[:-1]) else "“”")

    def _with_asides(self, sentences: list[Words]) -> list[Words]:
        """A part of one sentence, with its last mark, in brackets or quotes inside another."""
        random = self._random
        for words, other in zip(sentences[:-1], sentences[1:]):
            places = [at for at in range(1, len(words) - 1) if self._goes_on(words, at, Kind.LOWER)]
            if places:
                opening, closing = self._enclosing(words, [*_QUOTES, "()", "()"])
                first = 0 if random.random() < 0.5 else random.randrange(len(other) - 1)
                aside = _ended(other[:-1][first : first + random.randint(1, 7)], other[-1].form)
                at = random.choice(places)
                words[at:at] = [Word(opening, False), *_ended(aside, closing)]
        return sentences

    def _answered(self, sentences: list[Words]) -> list[Words]:
        """Sentences of one short word, which might be taken for an abbreviation."""
        varied = []
        for words in sentences:
            if self._kind(words[0]) == Kind.CAPITAL and self._random.random() < 0.5:
                first, *rest = self._abbreviation(words[0], Stem.WORD_OR_NUMBERING)
                varied.append([first._replace(form=first.form.title()), *rest])
            varied.append(words)
        return varied

    def _exclaimed(self, sentences: list[Words]) -> list[Words]:
        """Without spaces, "?" and "!" come in two widths, of which a treebank may have but one."""
        random = self._random
        for words in filter(_is_unspaced, sentences):
            if random.random() < 0.6:
                words[random.randint(1, len(words) - 1) :] = [Word(random.choice("?!？！"), False)]
        return sentences

    def _glued(self, sentences: list[Words]) -> list[Words]:
        """Some tokenizers leave the full stop on the last word, as when a citation follows."""
        for words in sentences:
            if words[-1].form == "." and words[-2].form.isalnum() and self._random.random() < 0.7:
                year = str(self._random.randint(100, 2100))
                words[-2:] = [Word(f"{year if self._random.random() < 0.4 else words[-2].form}.")]
        return sentences

    def _goes_on(self, words: Words, at: int, kind: int) -> bool:
        """Whether a word of this kind, unlike the start of a sentence, follows a word at `at`."""
        if not (words[at - 1].spaced and words[at - 1].form.isalpha()):
            return False
        facts = self._describe(words[at].form)
        return facts[0] == kind and not starts_sentences(facts)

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
                stem = random.choice([*_ABBREVIATIONS, *_NUMBERING])
                words[-2:] = self._abbreviation(words[-2], stem)
            wanted = random.choice([Kind.LOWER, Kind.LOWER, Kind.CAPITAL, Kind.NUMBER])
            # Numbers are too rare to wait for, so one is put in.
            kind = Kind.LOWER if wanted == Kind.NUMBER else wanted
            if places := [at for at in range(1, len(words) - 2) if self._goes_on(words, at, kind)]:
                at = random.choice(places) - 1
                short = self._abbreviation(words[at], random.choice(_STEMS_BEFORE[wanted]))
                words[at : at + 1] = [*short, self._amount()] if wanted == Kind.NUMBER else short
        return sentences

    def _clipped(self, short: list[str], sentences: list[Words]) -> list[Words]:
        """Any short word may be an abbreviation, if a writer who uses capitals goes on without."""
        random = self._random
        for words in sentences if short else ():
            places = [at for at in range(2, len(words) - 1) if self._goes_on(words, at, Kind.LOWER)]
            if places and self._kind(words[0]) == Kind.CAPITAL:
                at, form = random.choice(places), random.choice(short)
                amount = [self._amount()] if random.random() < 0.4 else []
                words[at - 1 : at] = [*amount, Word(form, False), Word(".")]
        return sentences

    def _amount(self) -> Word:
        return Word(str(self._random.randint(1, self._random.choice([9, 99, 999]))))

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


def _could_be_clipped(form: str) -> bool:
    return 2 <= len(form) <= 4 and form.isalpha() and form.islower()


def _is_unspaced(words: Words) -> bool:
    return len(words) > _FEW_WORDS and not any(word.spaced for word in words[:-1])


def _plain(words: Words) -> Words:
    return [Word(word.form, word.spaced) for word in words]


def _as_sentence(words: Words) -> Words:
    return [words[0]._replace(start=1), *words[1:]]


def _on_new_line(words: Words) -> Words:
    return [words[0]._replace(opens_line=True), *words[1:]]


def _ended(words: Words, mark: str) -> Words:
    return [*words[:-1], words[-1]._replace(spaced=not mark), *([Word(mark)] if mark else [])]
