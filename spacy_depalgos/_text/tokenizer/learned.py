"""All that the tokenizer learns from a treebank, and how."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._docs.typography import plain_form
from ..._linear.columns import Columns
from ..._linear.learner import LinearModel
from ..._linear.tables import Tables
from ..letters import Letters
from ..word_counts import count_words
from .clitics import clitic_lessons
from .clue_counts import count_strings, encode, gather, list_words
from .clues import Clues
from .decoder import WIDTH, Segmenter
from .defaults import Defaults, check_defaults
from .gold import GoldText, GoldToken
from .language_data import read_language
from .model import CHARACTERS, SPACES, add_clue_templates
from .multiwords import MultiwordEdits, MultiwordForms
from .norms import Norms
from .plain_text import find_full_stops
from .protected import may_hold_address
from .units import Lexicon
from .word_lists import ListedWord, read_word_list
from .words import RunCache, Words

# With twice the templates, a step of the same size would overshoot.
_RATE_WITH_CLUES = 0.35


class Learned(NamedTuple):
    model: LinearModel
    words: Lexicon  # over characters
    phrases: Lexicon  # over tokens; empty unless words hold spaces
    ambiguous: Lexicon
    forms: MultiwordEdits | MultiwordForms
    # Tokenizers of format 2 have neither.
    defaults: Defaults | None = None
    norms: Norms | None = None
    clues: Clues | None = None
    letters: Mapping[int, int] = {}  # that are read as others

    def cut(self, tables: Tables, text: str, forced: bytes | None, cache: RunCache) -> Words:
        segmenter = Segmenter(tables, CHARACTERS, self.words, self.defaults, self.clues)
        read = text.translate(self.letters) if self.letters else text
        words = Words(read, forced, segmenter, self.ambiguous, self.forms, cache)
        words.respell(text)
        return words

    def reading(self, letters: Letters) -> "Learned":
        """Only a script without spaces needs this, and has no multiword tokens to misspell."""
        if self.clues is None or self.forms.respells:
            return self
        return self._replace(letters={ord(old): ord(new) for old, new in letters.items() if new})

    def to_dict(self) -> dict[str, Any]:
        lexicons = [lexicon.to_arrays() for lexicon in (self.words, self.phrases, self.ambiguous)]
        saved = {
            "model": self.model.to_bytes(),
            "forms": self.forms.to_dict(),
            "lexicons": lexicons,
        }
        if self.defaults is not None and self.norms is not None:
            saved.update(defaults=self.defaults.to_arrays(), norms=self.norms.cases)
        if self.clues is not None:
            saved["clues"] = self.clues.to_arrays()
        if self.letters:
            saved["letters"] = {chr(old): chr(new) for old, new in self.letters.items()}
        return saved

    @classmethod
    def from_dict(cls, saved: dict[str, Any], model: LinearModel) -> "Learned":
        model.from_bytes(saved["model"])
        model.bind(Columns())
        words, phrases, ambiguous = (Lexicon(*arrays) for arrays in saved["lexicons"])
        Segmenter(model.open(), CHARACTERS, words)
        if saved["defaults"] is None:
            return cls(model, words, phrases, ambiguous, MultiwordForms(**saved["forms"]))
        edits, defaults = MultiwordEdits(**saved["forms"]), Defaults(*saved["defaults"])
        clues = Clues.from_arrays(*saved["clues"]) if saved["clues"] else None
        norms, lexicons = Norms(saved["norms"]), (words, phrases, ambiguous)
        return cls(model, *lexicons, edits, defaults, norms, clues).reading(saved["letters"])


def add_lessons(gold: GoldText, text: str) -> None:
    """Add what plain text with spaces shows, and the treebank does not."""
    words = count_words([text])
    gold.abbreviations, numbers = find_full_stops(text, words)
    shapes = {re.sub(r"\d", "1", run.text) for run in gold.runs if run.text[0].isdigit()}
    lessons = list(clitic_lessons(gold.in_order, gold.pronouns, words))
    for number in numbers:
        if f"{number}." not in shapes:
            lessons += [[GoldToken(part, (part,), False) for part in (number, ".")]] * 3
    for tokens in lessons:
        gold.add(tokens)


def find_clues(
    text: str, word_list: str | Path | None, train_with: Callable[[Clues], Learned]
) -> Clues:
    """Without a word list, a first tokenizer makes one from the plain text (Wang et al. 2011)."""
    codes = encode(text)
    strings = count_strings(codes)
    if word_list:
        return gather(strings, list_words(read_word_list(word_list), codes))
    first, cache = train_with(gather(strings)), RunCache()
    cuts = (first.cut(first.model.open(), line, None, cache) for line in text.split("\n"))
    found = Counter(word for cut in cuts for word in cut.words)
    return gather(strings, list_words((ListedWord(*item, "") for item in found.items()), codes))


def train(
    model: LinearModel,
    gold: GoldText,
    lang: str,
    epochs: int,
    dropout: float,
    clues: Clues | None = None,
) -> Learned:
    words, phrases, ambiguous = Lexicon(), Lexicon(), Lexicon()
    has_spaces = any(len(parts) > 1 for parts in gold.words)
    for parts in gold.words:
        for part in parts:
            words.add(part)
        if has_spaces:
            phrases.add(parts)
    for text in gold.ambiguous:
        ambiguous.add(text)
    in_context = [plain_form(run.text).lower() in gold.ambiguous for run in gold.runs]
    ordinary = Counter(run[:2] for run in gold.runs if not may_hold_address(run.text[1:]))
    norms, abbreviations = read_language(lang)
    defaults = check_defaults(ordinary, words, gold.accepted([*abbreviations, *gold.abbreviations]))
    if clues is not None:
        add_clue_templates(model, clues)
    model.allocate(
        dict.fromkeys([CHARACTERS, SPACES] if has_spaces else [CHARACTERS], WIDTH), Columns()
    )
    rate = model.learn_rate * (1 if clues is None else _RATE_WITH_CLUES)
    for epoch in range(epochs):
        with model.learning(CHARACTERS, dropout=dropout, rate=rate) as tables:
            segmenter = Segmenter(tables, CHARACTERS, words, defaults, clues)
            for index in np.random.permutation(len(gold.runs)).tolist():
                text, gaps, previous, following = gold.runs[index]
                segmenter.learn_run(text, gaps, previous, following, in_context[index])
        # The second classifier overfits sooner.
        if has_spaces and epoch % 2 == 0:
            with model.learning(SPACES, dropout=dropout) as tables:
                segmenter = Segmenter(tables, SPACES, phrases)
                for index in np.random.permutation(len(gold.lines)).tolist():
                    segmenter.learn_tokens(*gold.lines[index])
    edits = MultiwordEdits.count(gold.tokens)
    return Learned(model, words, phrases, ambiguous, edits, defaults, norms, clues)
