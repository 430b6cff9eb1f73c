import copy
import pickle
from contextlib import suppress

import numpy as np
import pytest
import spacy
import tiny_language
from spacy.tokens import Doc
from spacy.training import Example
from support import demo_examples, mutate

from spacy_depalgos._core import storage

TEXT = "Ana zuzatou-lo do gogits."
LEMMAS = ["Ana", "zuzatar", "lo", "de", "o", "gogit", "."]


@pytest.fixture
def nlp():
    return pickle.loads(pickle.dumps(tiny_language.pipeline()))


def lemmas(doc):
    return [token.lemma_ for token in doc]


def test_unseen_words_follow_the_rules_of_seen_ones(nlp):
    assert lemmas(nlp(TEXT)) == LEMMAS


def test_a_token_alone_gets_its_lemma_and_keeps_what_it_has(nlp):
    doc = nlp(TEXT, disable=["depalgos_lemmatizer"])
    assert list(map(nlp.get_pipe("depalgos_lemmatizer").lemmatize, doc)) == [[x] for x in LEMMAS]
    assert not doc.has_annotation("LEMMA")


def test_it_works_without_the_tagger(nlp):
    assert lemmas(nlp("zuzatou gogits", disable=["tagger", "parser"])) == ["zuzatar", "gogit"]


def test_tags_decide_between_a_form_s_lemmas():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_lemmatizer")
    tagged = {"words": ["saw", "saw"], "pos": ["VERB", "NOUN"]}
    example = Example(Doc(nlp.vocab, **tagged), Doc(nlp.vocab, **tagged, lemmas=["see", "saw"]))
    nlp.initialize(lambda: [example])
    assert lemmas(nlp(Doc(nlp.vocab, **tagged))) == ["see", "saw"]


def test_given_lemmas_stay_and_whitespace_is_its_own(nlp):
    doc = nlp(Doc(nlp.vocab, ["gogits", "\n", "gogits"], lemmas=["mine", "", ""]))
    assert lemmas(doc) == ["mine", "\n", "gogit"]


def test_a_loaded_lemmatizer_learns_an_exception_and_keeps_its_rules(nlp):
    lemmatizer = nlp.get_pipe("depalgos_lemmatizer")
    lemmatizer.from_bytes(lemmatizer.to_bytes())
    gold = Doc(nlp.vocab, ["foi"], pos=["VERB"], lemmas=["ir"])
    lemmatizer.update([Example(Doc(nlp.vocab, ["foi"]), gold)])
    assert lemmas(lemmatizer(Doc(nlp.vocab, ["foi"], pos=["VERB"]))) == ["ir"]
    assert lemmas(nlp(TEXT)) == LEMMAS


def test_data_without_lemmas_is_an_error():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_lemmatizer")
    with pytest.raises(ValueError, match="no gold lemmas"):
        nlp.initialize(lambda: demo_examples(nlp, "dev"))


def test_wrong_contents_are_refused_or_harmless(nlp):
    lemmatizer, random, refused = nlp.get_pipe("depalgos_lemmatizer"), np.random.default_rng(0), 100
    saved = storage.unpack(lemmatizer.to_bytes())
    for _ in range(100):
        with suppress(ValueError):
            lemmatizer.from_bytes(storage.pack(mutate(copy.deepcopy(saved), random)))
            refused -= 1
            assert all(lemmas(nlp(TEXT)))
    assert 10 < refused < 100
