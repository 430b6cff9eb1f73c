"""All that the tokenizer learns from a treebank, and how."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from ..._core.typography import plain_form
from ..._linear.columns import Columns
from ..._linear.learner import LinearModel
from .decoder import WIDTH, Segmenter
from .defaults import Defaults, check_defaults
from .gold import GoldText
from .language_data import read_language
from .model import CHARACTERS, SPACES
from .multiwords import MultiwordEdits, MultiwordForms
from .norms import Norms
from .protected import may_hold_address
from .units import Lexicon


class Learned(NamedTuple):
    model: LinearModel
    words: Lexicon  # over characters
    phrases: Lexicon  # over tokens; empty unless words hold spaces
    ambiguous: Lexicon
    forms: MultiwordEdits | MultiwordForms
    # Tokenizers of format 2 have neither.
    defaults: Defaults | None = None
    norms: Norms | None = None

    def to_dict(self) -> dict[str, Any]:
        lexicons = [lexicon.to_arrays() for lexicon in (self.words, self.phrases, self.ambiguous)]
        saved = {
            "model": self.model.to_bytes(),
            "forms": self.forms.to_dict(),
            "lexicons": lexicons,
        }
        if self.defaults is not None and self.norms is not None:
            saved.update(defaults=self.defaults.to_arrays(), norms=self.norms.cases)
        return saved

    @classmethod
    def from_dict(cls, saved: dict[str, Any], model: LinearModel) -> "Learned":
        model.from_bytes(saved["model"])
        model.bind(Columns())
        words, phrases, ambiguous = (Lexicon(*arrays) for arrays in saved["lexicons"])
        Segmenter(model.open(), CHARACTERS, words)
        if "defaults" not in saved:
            return cls(model, words, phrases, ambiguous, MultiwordForms(**saved["forms"]))
        edits, defaults = MultiwordEdits(**saved["forms"]), Defaults(*saved["defaults"])
        return cls(model, words, phrases, ambiguous, edits, defaults, Norms(saved["norms"]))


def train(model: LinearModel, gold: GoldText, lang: str, epochs: int, dropout: float) -> Learned:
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
    defaults = check_defaults(ordinary, words, gold.accepted(abbreviations))
    model.allocate(dict.fromkeys([CHARACTERS, *[SPACES] * has_spaces], WIDTH), Columns())
    for epoch in range(epochs):
        with model.learning(CHARACTERS, dropout=dropout) as tables:
            segmenter = Segmenter(tables, CHARACTERS, words, defaults)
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
    return Learned(model, words, phrases, ambiguous, edits, defaults, norms)
