"""The path without Docs must cut text exactly as spaCy's Tokenizer does."""

from random import Random

import numpy as np
import pytest
import spacy
from spacy.attrs import LENGTH, ORTH, SPACY
from spacy.tokenizer import Tokenizer

import spacy_depalgos
from spacy_depalgos._shards.rule_tokens import RuleTokens

PIECES = [*"()[]'\".,:;!?-/$%°…—*8oDaCs", "dog", "U.S", "n't", "10km", "a.org/b", "http://", "1-2"]


def with_spaced_rules():
    tokenizer = spacy.blank("en").tokenizer
    tokenizer.add_special_case("dog a", [{"ORTH": "dog a"}])
    tokenizer.add_special_case("a (s", [{"ORTH": "a ("}, {"ORTH": "s"}])
    return tokenizer


TOKENIZERS = {
    "bundled": lambda: (
        spacy.blank(
            "en", config={"nlp": {"tokenizer": bundled_config()["nlp"]["tokenizer"]}}
        ).tokenizer
    ),
    "spaced": with_spaced_rules,
    "de": lambda: spacy.blank("de").tokenizer,
    "bare": lambda: Tokenizer(spacy.blank("xx").vocab),
}


def bundled_config():
    return spacy.util.load_config(spacy_depalgos.path("en") / "config.cfg")


@pytest.mark.parametrize("name", TOKENIZERS)
def test_random_text_is_cut_as_spacy_cuts_it(name):
    random, tokenizer = Random(0), TOKENIZERS[name]()
    rules = sorted(text for text in tokenizer.rules or () if text.strip()) or PIECES

    def piece():
        chosen = random.choice(rules if random.random() < 0.15 else PIECES)
        return chosen + " " * (random.random() < 0.4)

    texts = [" ".join("".join(piece() for _ in range(12)).split()) for _ in range(1000)]
    texts += ["my dog a cat", "a (s", "(: ) :) (:)", "dog "]
    rows, offsets = RuleTokens(tokenizer).read(texts)
    for text, found in zip(texts, np.split(rows, offsets[1:-1]), strict=True):
        assert found.tolist() == tokenizer(text).to_array([ORTH, SPACY, LENGTH]).tolist(), text
