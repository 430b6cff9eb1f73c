"""Correcting a tag that forbids its word's label, where one of our own taggers guessed it.

The guess is kept in a note on the Doc, and a parser reads it in place of the correction. So parsing
again, or asking for the N best trees, starts from the same input and gives the same tree.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from spacy.strings import get_string_id
from spacy.tokens import Doc, Span, Token

from ..._docs.layout import Layout
from ..._docs.notes import note_key, read_notes, tokens_at
from ..._docs.token_table import TokenTable
from ..._text.tagger.inventory import ATTRIBUTES, Tag, read_tags
from ..._text.tagger.writer import TagWriter
from ..trees.gold import Gold
from .rules import TreeRules

_NOTE = "depalgos_corrected_tag"
_MAX_ENTRIES = 20_000
# The share of a label's rare words that must have one tag, for an unseen word to get it.
_USUAL_SHARE, _FEWEST_RARE_WORDS = 0.7, 10
_COMMON_SHARE = 0.05
_ANY_WORD = ""


class Correction(NamedTuple):
    token: int
    guess: Tag
    tag: Tag


class TagChoices:
    """The commonest tag of each word with each label: `tags[choices[i]]` for `keys[i]`."""

    def __init__(self, keys: np.ndarray, choices: np.ndarray, tags: Iterable[Sequence[str]]):
        self._keys, self._choices, self._tags = keys, choices, [tuple(tag) for tag in tags]
        if not (
            (keys.dtype, choices.dtype, choices.shape) == (np.uint64, np.uint16, (len(keys),))
            and keys.ndim == 1
            and (choices < len(self._tags)).all()
            and all(tuple(map(type, tag)) == (str, str, str) for tag in self._tags)
        ):
            raise ValueError("its choices of tags are damaged")

    @classmethod
    def count(cls, gold: Gold, rules: TreeRules) -> "TagChoices":
        """For the labels that forbid most tags, and for the words that have a forbidden one."""
        words, coarse = _count_words(gold), ATTRIBUTES.index(rules.attribute)
        tags_of: dict[str, set[str]] = defaultdict(set)
        for _, word, tag in words:
            tags_of[word].add(tag[coarse])
        n_tags, bans = len({tag[coarse] for *_, tag in words}), Counter(a for a, _ in rules.tags)
        choosy = {label for label, count in bans.items() if 3 * count > n_tags}
        seen = Counter[tuple[str, str, Tag]]()
        for (label, word, tag), count in words.items():
            is_needed = label in choosy or any((label, own) in rules.tags for own in tags_of[word])
            if is_needed and tag[coarse] and rules.allows(label, tag[coarse], tag[2]):
                seen[label, word, tag] = count
        best = {
            (label, _ANY_WORD): tag
            for label, tag in _tags_of_rare_words(seen, coarse).items()
            if label in choosy
        }
        for (label, word, tag), _ in seen.most_common():
            if len(best) < _MAX_ENTRIES:
                best.setdefault((label, word), tag)
        entries = sorted(
            (_key(label, word), tag)
            for (label, word), tag in best.items()
            if word == _ANY_WORD or tag != best.get((label, _ANY_WORD))
        )
        numbers: dict[Tag, int] = {}
        choices = [numbers.setdefault(tag, len(numbers)) for _, tag in entries]
        keys = np.array([key for key, _ in entries], dtype=np.uint64)
        return cls(keys, np.array(choices, dtype=np.uint16), numbers)

    def find(self, label: str, word: str) -> Tag | None:
        for key in (_key(label, word.lower()), _key(label, _ANY_WORD)):
            place = self._keys.searchsorted(np.uint64(key))
            if place < len(self._keys) and int(self._keys[place]) == key:
                return self._tags[self._choices[place]]
        return None

    def to_dict(self) -> dict[str, Any]:
        return {"keys": self._keys, "choices": self._choices, "tags": self._tags}


def _key(label: str, word: str) -> int:
    return get_string_id(f"{label} {word}")


def _tags_of_rare_words(seen: Counter[tuple[str, str, Tag]], coarse: int) -> dict[str, Tag]:
    """For each label whose rare words mostly have one coarse tag, their commonest whole tag."""
    rare = Counter((label, tag) for (label, _, tag), count in seen.items() if count == 1)
    totals = Counter(label for label, _ in rare.elements())
    shares = Counter((label, tag[coarse]) for label, tag in rare.elements())
    uses, label_uses = Counter[tuple[str, Tag]](), Counter[str]()
    for (label, _, tag), count in seen.items():
        uses[label, tag] += count
        label_uses[label] += count
    commonest = {label: tag for (label, tag), _ in reversed(rare.most_common())}
    return {
        label: tag
        for label, tag in commonest.items()
        if shares[label, tag[coarse]] >= max(_USUAL_SHARE * totals[label], _FEWEST_RARE_WORDS)
        # The rare words of a closed class are typos, with tags that its other words lack.
        and uses[label, tag] >= _COMMON_SHARE * label_uses[label]
    }


def _count_words(gold: Gold) -> Counter[tuple[str, str, Tag]]:
    """Of label, word in lower case, and tag."""
    words, strings = gold.layout.words, gold.alignment.strings
    tags, index = read_tags(gold.alignment, words)
    columns = gold.alignment.values("DEP")[words], gold.layout.word_column("ORTH"), index
    counts = Counter[tuple[str, str, Tag]]()
    for (label, form, tag), count in Counter(zip(*(c.tolist() for c in columns))).items():
        counts[strings[label], strings[form].lower(), tags[tag]] += count
    return counts


class Guess(NamedTuple):
    """Tags that a parser is about to write itself."""

    writer: TagWriter
    classes: np.ndarray  # for each token
    overwrite: bool


class WordTags:
    """The tags that the words of a layout will have, and which of them may be corrected."""

    def __init__(self, layout: Layout, own: Guess | None) -> None:
        self._layout, self._own, self._tokens = layout, own, layout.tokens
        if own is not None:
            self._tokens = {**layout.tokens, **own.writer.columns(own.classes)}
            for name in () if own.overwrite else ATTRIBUTES:
                given = layout.tokens[name]
                self._tokens[name] = np.where(given != 0, given, self._tokens[name])

    def column(self, name: str) -> np.ndarray:
        values = self._tokens[name]
        return values[self._layout.words] if self._layout.has_spaces else values

    def correct(
        self, word: int, label: str, choices: TagChoices, writers: Sequence[TagWriter]
    ) -> Correction | None:
        """A tag that suits the label, if the word's own is a guess and the tagger knows one."""
        layout, token = self._layout, int(self._layout.words[word])
        keys = [int(self._tokens[name][token]) for name in ATTRIBUTES]
        owner, place = _locate(layout, token)
        if writer := self._guesser(token, owner, place, keys, writers):
            tag = choices.find(label, layout.strings[int(layout.tokens["ORTH"][token])])
            if tag and (number := writer.find(tag)) is not None:
                both = keys, writer.keys_over(keys, number)
                return Correction(token, *(writer.spell(some, layout.strings) for some in both))
        elif isinstance(owner, Doc) and (note := _live_note(owner[place])):
            tag = choices.find(label, layout.strings[int(layout.tokens["ORTH"][token])])
            if tag and all(own in ("", new) for own, new in zip(tag, note[1])):
                return Correction(token, *note)
        return None

    def _guesser(
        self, token: int, owner: Any, place: int, keys: list[int], writers: Sequence[TagWriter]
    ) -> TagWriter | None:
        own = self._own
        if own and (own.overwrite or not any(self._layout.tokens[n][token] for n in ATTRIBUTES)):
            return own.writer
        return next((writer for writer in writers if writer.guessed(owner, place, keys)), None)


def _locate(layout: Layout, token: int) -> tuple[Doc | TokenTable, int]:
    if isinstance(layout.texts, TokenTable):
        return layout.texts, token
    index = int(layout.text_offsets.searchsorted(token, side="right")) - 1
    text = layout.texts[index]
    return text.doc, token - int(layout.text_offsets[index]) + getattr(text, "start", 0)


# These take Any because spaCy's type stubs lack `key` and `set_morph`.
def _has(token: Any, tag: Sequence[str]) -> bool:
    return [token.tag, token.pos, token.morph.key] == list(map(get_string_id, tag))


def _set(token: Any, old: Sequence[str], new: Sequence[str]) -> None:
    token.tag_, token.pos_ = new[:2]
    if new[2] != old[2]:
        token.set_morph(new[2])


def _live_note(token: Token) -> tuple[Tag, Tag] | None:
    """The guess and its correction, unless the token or its tag has changed since."""
    text, guess, tag = token.doc.user_data.get(note_key(_NOTE, token.idx), ("", (), ()))
    return (tuple(guess), tuple(tag)) if text == token.text and _has(token, tag) else None


def _corrected_tokens(text: Doc | Span) -> list[Token]:
    doc = text.doc
    if isinstance(text, Span):
        return [token for token in text if note_key(_NOTE, token.idx) in doc.user_data]
    characters = [character for character, _ in read_notes(doc, _NOTE)]
    return [doc[i] for i in tokens_at(doc, characters) if i >= 0] if characters else []


def show_guesses(layout: Layout) -> None:
    """Put back in the layout the tags that an earlier parse corrected."""
    for index, text in enumerate(layout.texts):
        for token in _corrected_tokens(text) if text.doc.user_data else ():
            if note := _live_note(token):
                place = layout.text_offsets[index] + token.i - getattr(text, "start", 0)
                for name, value in zip(ATTRIBUTES, note[0]):
                    layout.tokens[name][place] = text.vocab.strings.add(value)


def undo_corrections(text: Doc | Span) -> None:
    for token in _corrected_tokens(text):
        if note := _live_note(token):
            _set(token, note[1], note[0])
        token.doc.user_data.pop(note_key(_NOTE, token.idx), None)


def write_correction(token: Token, correction: Correction) -> None:
    _, guess, tag = correction
    if _has(token, guess):
        _set(token, guess, tag)
        token.doc.user_data[note_key(_NOTE, token.idx)] = token.text, guess, tag


def write_corrections(layout: Layout, docs: Sequence[Doc], some: Sequence[Correction]) -> None:
    for correction in some:
        index = int(layout.text_offsets.searchsorted(correction.token, side="right")) - 1
        write_correction(docs[index][correction.token - layout.text_offsets[index]], correction)


def fill_corrections(table: TokenTable, some: Sequence[Correction]) -> None:
    for token, guess, tag in some:
        for name, old, new in zip(ATTRIBUTES, guess, tag):
            if old != new:
                table.columns[name][token] = table.strings.add(new)
