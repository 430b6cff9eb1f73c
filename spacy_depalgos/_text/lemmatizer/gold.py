"""A treebank's words with their lemmas. Typos and abbreviations are set apart."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from spacy.tokens import Doc

from ..._docs.attributes import read_attributes, strings_of
from ..._docs.typography import plain_form
from .keys import text_key
from .tokens import COLUMNS, read_rows

_ODD_FEATURES = frozenset(["Typo=Yes", "Abbr=Yes"])
_START = COLUMNS.index("SENT_START")


class Entry(NamedTuple):
    """`pos` and `tag` are keys of the coarse tag and of the whole one, or 0 without a tagger."""

    form: str
    pos: int
    tag: int


Seen = Counter[tuple[Entry, str]]


@lru_cache(maxsize=10_000)
def tag_keys(xpos: str, pos: str, morph: str) -> tuple[int, int]:
    """The keys of the coarse tag and of the whole one, as the tagger would write them."""
    if not (xpos or pos):
        return 0, 0
    return text_key(pos or xpos, 2), text_key(f"{xpos or pos} {pos} {morph.strip('_')}", 3)


NAME, NOUN = (tag_keys("", pos, "")[0] for pos in ("PROPN", "NOUN"))


def is_odd(morph: str) -> bool:
    """Whether features mark a typo or an abbreviation."""
    return not _ODD_FEATURES.isdisjoint(morph.split("|"))


class Gold:
    """seen:    each ordinary word with its lemma, both spelled as they are `read`
    odd:     the same for typos and abbreviations whose lemma is spelled otherwise
    opening: how many of `seen` open a sentence
    written: each form and lemma as the treebank writes them
    rows:    the tokens that are not whitespace, with the key of each one's lemma in `lemmas`,
             and in `items` the index of its key in `seen`, or -1
    """

    def __init__(self, docs: list[Doc], read: Callable[[str], str] = plain_form) -> None:
        self.seen, self.odd, self.opening = Seen(), Seen(), Seen()
        self.written = Counter[tuple[str, str]]()
        strings, rows = strings_of(docs), read_rows(docs)
        values = read_attributes(docs, ("LEMMA", "HEAD"))
        lemmas = values["LEMMA"].copy()
        # The first piece of a word that was typed in pieces has the lemma of the whole.
        parts = np.flatnonzero(rows[:, COLUMNS.index("DEP")] == _key(docs, "goeswith"))
        lemmas[parts] = lemmas[parts + values["HEAD"][parts].astype(np.int64)] = 0
        kinds: dict[tuple[int, ...], int] = {}
        columns = (*rows[:, :4].T.tolist(), lemmas.tolist())
        kind_of = np.array([kinds.setdefault(row, len(kinds)) for row in zip(*columns)], dtype=int)
        counts = np.bincount(kind_of).tolist()
        openings = np.bincount(kind_of[rows[:, _START] == 1], minlength=len(kinds)).tolist()
        numbers: dict[tuple[Entry, str], int] = {}
        items, is_word = np.full(len(kinds), -1), np.ones(len(kinds), dtype=bool)
        for kind, keys in enumerate(kinds):
            form, xpos, pos, morph, lemma = (strings[key] for key in keys)
            is_word[kind] = not form.isspace()
            # "Stimme|Stimmen" is a tool's doubt that nobody settled.
            if not (lemma and is_word[kind]) or ("|" in lemma and "|" not in form):
                continue
            self.written[form, lemma] += counts[kind]
            plain = read(lemma)
            # Some pipelines give every mark the lemma "--", which is no way of typing a dash.
            plain = lemma if lemma.isascii() and plain != read(form) else plain
            item = Entry(read(form), *tag_keys(xpos, pos, morph)), plain
            if is_odd(morph) and form.lower() != lemma.lower():
                self.odd[item] += counts[kind]
                continue
            self.seen[item] += counts[kind]
            self.opening[item] += openings[kind]
            items[kind] = numbers.setdefault(item, len(numbers))
        kept = is_word[kind_of]
        self.rows, self.lemmas, self.items = rows[kept], lemmas[kept], items[kind_of][kept]


def _key(docs: list[Doc], label: str) -> Any:
    return np.uint64(docs[0].vocab.strings[label] if docs else 0)
