"""Trains the learned tokenizer, and chooses between it and spaCy's rules on the dev set."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import spacy
from spacy.language import Language
from spacy.util import fix_random_seed, load_config

from ..._evaluation.raw_text import predict_from_text
from ..._evaluation.scoring import Evaluation
from ..._evaluation.systems import read_annotated
from ..._io.outputs import atomic_folder
from ..._text.tokenizer.gold import natural_text
from ...treebank.docs import read_docs
from ..data.corpus import make_example
from ..recipe.stages import Stage

CHOICES = ("auto", "learned", "spacy")
LEARNED = "the learned tokenizer"
ENGLISH = {"@tokenizers": "spacy_depalgos.EnglishTokenizer.v2"}


@dataclass(frozen=True, kw_only=True)
class ChooseTokenizer(Stage):
    """`output` is a pipeline that has only the chosen tokenizer."""

    config: Path
    train: Path
    dev: Path
    raw: Path | None
    word_list: Path | str
    letters: Path | str = ""
    hosts: Path | None = None
    lang: str
    choice: str
    seed: int

    def run(self) -> None:
        candidates = {} if self.choice == "learned" else self._rule_based()
        if self.choice != "spacy":
            candidates[LEARNED] = self._learned()
        gold, scores = list(read_annotated(self.dev)), {}
        text = natural_text(list(read_docs(self.dev, spacy.blank("xx").vocab)))
        for name, nlp in candidates.items():
            scores[name] = Evaluation(gold, predict_from_text(nlp, text)).scores()["words"] or 0.0
            print(f"Words on dev with {name}: {scores[name]:.2f}")
        best = max(scores, key=scores.__getitem__)
        print(f"Chose {best}.", flush=True)
        with atomic_folder(self.output) as folder:
            candidates[best].to_disk(folder)

    def _blank(self, tokenizer: Any) -> Language:
        return spacy.blank(self.lang, config={"nlp": {"tokenizer": tokenizer}})

    def _rule_based(self) -> dict[str, Language]:
        try:
            candidates = {"spaCy's rules": spacy.blank(self.lang)}
        except ImportError as error:
            missing = f"spaCy's tokenizer for '{self.lang}' needs a package that is not installed"
            if self.choice == "spacy":
                advice = "--vars.tokenizer learned needs none"
                raise ValueError(f"{missing}; {advice}. {error}") from None
            print(f"{missing}.")
            return {}
        if self.lang == "en":
            candidates["spaCy's rules, tuned to UD"] = self._blank(ENGLISH)
        return candidates

    def _learned(self) -> Language:
        config = load_config(self.config)
        nlp = self._blank(config["nlp"]["tokenizer"])
        examples = [make_example(doc) for doc in read_docs(self.train, nlp.vocab)]
        fix_random_seed(self.seed)
        tokenizer: Any = nlp.tokenizer
        given = {"plain_text": self.raw, "word_list": self.word_list, "letters": self.letters}
        given["hosts"] = self.hosts
        settings = {key: str(path) for key, path in given.items() if path}
        tokenizer.initialize(examples.copy, **config["initialize"]["tokenizer"] | settings)
        return nlp
