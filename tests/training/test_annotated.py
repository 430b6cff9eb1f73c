"""Entities follow their words through every step that regroups sentences."""

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from spacy.vocab import Vocab

from spacy_depalgos._evaluation.entity_scores import entity_f1
from spacy_depalgos._training.data.annotated import as_docs, from_paragraphs
from spacy_depalgos._training.data.sentence_corpus import create_sentence_corpus

NLP = spacy.blank("en")


@pytest.fixture
def doc():
    """An entity with whitespace in it, and one that runs over a sentence's end."""
    doc = Doc(
        NLP.vocab,
        words=["New", "\n", "York", "called", "Yahoo", "Inc", "left"],
        heads=[2, 0, 3, 3, 3, 6, 6],
        deps=["compound", "dep", "nsubj", "ROOT", "obj", "nsubj", "ROOT"],
        ents=["B-GPE", "I-GPE", "I-GPE", "O", "B-ORG", "I-ORG", "O"],
    )
    return doc


def tags(doc):
    return [f"{token.ent_iob_}{token.ent_type_}" for token in doc]


def test_the_sentence_corpus_carries_entities(doc, tmp_path):
    DocBin(docs=[doc]).to_disk(tmp_path / "a.spacy")
    first, second = create_sentence_corpus(tmp_path / "a.spacy")(NLP)
    assert tags(first.reference) == ["BGPE", "IGPE", "IGPE", "O", ""]
    assert tags(second.reference) == ["", "O"] and not first.predicted.has_annotation("ENT_IOB")


def test_regrouped_docs_keep_entities_and_paragraphs_and_drop_whitespace(doc):
    plain = Doc(NLP.vocab, words=["Rain"], heads=[0], deps=["ROOT"])
    [joined] = as_docs(from_paragraphs([doc, plain]), NLP.vocab, morphology=False)
    assert tags(joined) == ["BGPE", "IGPE", "O", "", "", "O", ""]
    assert [token.head.i for token in joined] == [1, 2, 2, 2, 5, 5, 6]
    assert joined.user_data["paragraph_starts"] == [0, 6]


def test_whitespace_is_known_in_a_vocab_that_has_no_language(doc):
    [bare] = DocBin(docs=[doc]).get_docs(Vocab())
    [joined] = as_docs(from_paragraphs([bare]), NLP.vocab, morphology=False)
    assert tags(joined) == ["BGPE", "IGPE", "O", "", "", "O"]


def test_entities_are_scored_where_the_gold_data_knows_them():
    def tagged(*ents):
        return [Doc(NLP.vocab, words=list("abcd"), ents=list(ents))]

    gold, system = tagged("B-X", "B-Y", "O", None), tagged("B-X", "O", "B-Z", "B-X")
    assert entity_f1(gold, system) == 50 and entity_f1(gold, system, {"X"}) == 100
    assert entity_f1(gold, [Doc(NLP.vocab, words=list("abcd"))]) is None
