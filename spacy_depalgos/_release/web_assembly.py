"""Puts en_web together: spaCy's tokens, and the components around a trained network."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import spacy
from spacy.language import Language
from spacy.symbols import AUX, VERB
from spacy.tokens import Doc
from spacy.training import Example

from .._docs.attributes import write_attributes
from .._io.outputs import atomic_folder
from .._network.layers.affix_embed import coarsen_rare_rows
from .._text.tokenizer.english import _AFFIX_START, _only_at
from .._training.augmentation.variations import Conventions, contracted
from .._training.data.annotated import as_docs, read_file
from .._training.data.corpus import tagged_examples
from .._training.distilling.teacher_alone import teacher_tokenizer
from .._training.recipe.stages import Stage
from ..treebank.docs import read_docs
from .copying import copy_component

# It has the word vectors, and the tokens and norms of all spaCy's English pipelines.
STOCK = "en_core_web_lg"
_SAMPLE_DOCS = 4000  # of each file, for the lemmatizer and the counts of words
_CROSSING_PENALTY = 1.6  # at which subtrees have holes about as seldom as in spaCy's pipelines
_TEACHER_PRECISION = 0.9  # of its entities, as spaCy publishes it for en_core_web_trf 3.8.0
_LEMMATIZER_EPOCHS, _LEMMATIZER_DROPOUT = 4, 0.2
_VECTORS = {"@vectors": "spacy_depalgos.NetworkVectors.v1"}
_AGREEMENT = ("dep_uas", "dep_las", "ents_p", "ents_r", "ents_f")
# spaCy's rules leave "Ruiz[4" as one token, and no entity could then end with the name.
_CITATION = r"(?<=\S)(?:\[\d{1,3}\])$"


@dataclass(frozen=True, kw_only=True)
class StockTokenizer(Stage):
    """spaCy's rules, tried only where one of them can match."""

    def run(self) -> None:
        nlp = teacher_tokenizer(spacy.load(STOCK), "spacy_depalgos.RuleTokenizer.v1")
        rules: Any = nlp.tokenizer
        rules.prefix_search = _only_at("^", rules.prefix_search.__self__).search
        suffixes = re.compile(f"{_CITATION}|{rules.suffix_search.__self__.pattern}")
        rules.suffix_search = _only_at(_AFFIX_START, suffixes).search
        rules.infix_finditer = _only_at(_AFFIX_START, rules.infix_finditer.__self__).finditer
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)


@dataclass(frozen=True, kw_only=True)
class Assemble(Stage):
    tokenizer: Path
    splitter: Path
    network: Path
    treebank: Path
    labelled: Sequence[Path]
    dev: Path
    raw: Path
    lexicon: str
    variations: Path | None

    def run(self) -> None:
        nlp: Any = spacy.load(self.tokenizer, config={"nlp": {"vectors": _VECTORS}})
        nlp.add_pipe("depalgos_neural_tok2vec", "tok2vec")
        copy_component(spacy.load(self.splitter), "senter", nlp)
        nlp.add_pipe("depalgos_neural_tagger", "tagger")
        settings = {"write_tags": False, "crossing_penalty": _CROSSING_PENALTY}
        parser = copy_component(spacy.load(self.network), "parser", nlp, **settings)
        # An entry without patterns costs nothing, and keeps spaCy from warning that it has none.
        nlp.add_pipe("attribute_ruler").add([], {})
        nlp.add_pipe("depalgos_neural_ner", "ner")
        docs = [
            d for file in self.labelled for d in islice(read_docs(file, nlp.vocab), _SAMPLE_DOCS)
        ]
        coarsen_rare_rows(parser.model.get_ref("tok2vec"), docs)
        # The teacher does not keep to any, and obeying them loses more right arcs than it gains.
        parser.learn_rules([])
        parser.from_bytes(parser.to_bytes())
        self._add_lemmatizer(nlp, docs)
        held_out = tagged_examples(nlp, read_docs(self.dev, nlp.vocab), ["parser"])
        parser.calibrate(held_out)
        nlp.get_pipe("ner").calibrate(held_out, _TEACHER_PRECISION)
        _note_agreement(nlp, [example.reference for example in held_out])
        with atomic_folder(self.output) as folder:
            nlp.to_disk(folder)

    def _add_lemmatizer(self, nlp: Language, labelled: list[Doc]) -> None:
        """The teacher's lemmas come from rules, which cannot tell "sing" from "singe", or what
        "'s" stands for. So those of verbs are learned from the treebank."""
        docs = [*_keeping_lemmas(labelled, False), *_keeping_lemmas(self._retagged(nlp), True)]
        examples = [Example(doc, doc) for doc in docs]
        lemmatizer: Any = nlp.add_pipe("depalgos_lemmatizer", "lemmatizer", before="ner")
        lemmatizer.initialize(examples.copy, lexicon=self.lexicon, plain_text=str(self.raw))
        for _ in range(_LEMMATIZER_EPOCHS):
            lemmatizer.update(examples, drop=_LEMMATIZER_DROPOUT)

    def _retagged(self, nlp: Language) -> Iterator[Doc]:
        """The treebank as the pipeline analyses it, with its gold lemmas where the tags agree.
        It seldom has "'s" for "has", so contracted copies of its sentences follow."""
        conventions = Conventions.read(self.variations) if self.variations else Conventions()
        items = contracted(read_file(self.treebank, None, False), conventions)
        copies = as_docs(items, nlp.vocab, morphology=True)
        for example in tagged_examples(nlp, chain(read_docs(self.treebank, nlp.vocab), copies), []):
            gold, own = example.reference, example.predicted
            agrees = gold.to_array("TAG") == own.to_array("TAG")
            is_typo = np.array(["Typo=Yes" in token.morph for token in gold])
            write_attributes(own, ["LEMMA"], gold.to_array("LEMMA") * (agrees & ~is_typo))
            yield own


def _note_agreement(nlp: Language, held_out: list[Doc]) -> None:
    scores = nlp.evaluate([Example(nlp.make_doc(doc.text), doc) for doc in held_out])
    nlp.meta["performance"] = {key: round(scores[key], 4) for key in _AGREEMENT}
    nlp.meta["performance_data"] = (
        f"{', '.join(_AGREEMENT)}: agreement with the teacher on {sum(map(len, held_out)):,} "
        "held-out tokens, from raw text, by spaCy's scorer."
    )


def _keeping_lemmas(docs: Iterable[Doc], of_verbs: bool) -> Iterator[Doc]:
    for doc in docs:
        is_kept = np.isin(doc.to_array("POS"), (VERB, AUX)) == of_verbs
        write_attributes(doc, ["LEMMA"], doc.to_array("LEMMA") * is_kept)
        yield doc
