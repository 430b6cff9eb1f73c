import numpy as np
import pytest
import spacy
from small_parsers import SMALL
from spacy.tokens import Doc
from spacy.training import Example
from support import TEXTS, build, demo_examples, fit, starts, trained

from spacy_depalgos._text.tagger.tagset import Tagset
from spacy_depalgos._training.loop.jackknife import jackknife


def test_they_learn():
    nlp = trained("swap")
    scores = nlp.evaluate(demo_examples(nlp, "dev", keep_sentences=False))
    assert min(scores["tag_acc"], scores["pos_acc"], scores["morph_acc"]) > 0.7
    assert scores["sents_f"] > 0.9
    assert "NN" in nlp.get_pipe("tagger").labels


def test_whitespace_is_tagged_as_spacy_does():
    token = trained("swap")("The  cat")[1]
    assert (token.tag_, token.pos_, str(token.morph)) == ("_SP", "SPACE", "")


def test_given_tags_can_be_kept():
    nlp = spacy.blank("en")
    tagger = nlp.add_pipe("depalgos_tagger", config={"overwrite": False})
    tagger.from_bytes(trained("swap").get_pipe("tagger").to_bytes())
    doc = nlp(Doc(nlp.vocab, words=["The", "cat"], tags=["MINE", ""]))
    assert [token.tag_ for token in doc] == ["MINE", "NN"]


def test_hundreds_of_unrelated_tags_are_told_apart():
    nlp = spacy.blank("xx")
    nlp.add_pipe("depalgos_tagger", config={"model": {"table_bits": 20}})
    random = np.random.default_rng(0)
    examples = []
    for _ in range(60):
        numbers = random.integers(300, size=40).tolist()
        doc = Doc(nlp.vocab, words=[chr(0x4E00 + number) for number in numbers])
        examples.append(Example.from_dict(doc, {"tags": [f"T{number}" for number in numbers]}))
    assert fit(nlp, examples).evaluate(examples)["tag_acc"] > 0.95
    assert not nlp("一").has_annotation("POS")


def test_a_blank_line_ends_a_sentence_unless_told_otherwise():
    nlp = trained("swap")
    assert starts(nlp("the old\n\ncat slept")) == [0, 3]
    doc = nlp.make_doc("the old\n\ncat slept")
    doc[3].is_sent_start = False
    assert starts(nlp(doc)) == [0]


@pytest.mark.parametrize("name, message", [("tagger", "no gold TAG"), ("senter", "no gold sent")])
def test_they_say_when_they_cannot_work(name, message):
    nlp = build([])
    with pytest.raises(ValueError, match="untrained"):
        nlp.get_pipe(name)(nlp.make_doc(TEXTS[0]))
    with pytest.raises(ValueError, match=message):
        nlp.get_pipe(name).initialize(lambda: [Example.from_dict(nlp.make_doc("a b"), {})])


def test_jackknifed_tags_are_held_out_and_repeatable():
    nlp, results = spacy.blank("en"), []
    for _ in range(2):
        docs = [example.reference for example in demo_examples(nlp)]
        docs[0][0].tag_ = "ONLY_HERE"
        gold = np.concatenate([doc.to_array(["TAG", "HEAD", "DEP"]) for doc in docs])
        jackknife(docs, nlp, {"model": SMALL}, folds=10, epochs=4, dropout=0.1, seed=0)
        results.append(np.concatenate([doc.to_array(["TAG", "HEAD", "DEP"]) for doc in docs]))
        assert docs[0][0].tag_ != "ONLY_HERE"
    assert 0.7 < (results[0] == gold)[:, 0].mean() < 0.97
    assert (results[0] == gold)[:, 1:].all()
    assert (results[0] == results[1]).all()


def test_a_doc_of_another_vocab_gets_the_same_tags():
    tagger, names = trained("swap").get_pipe("tagger"), ["TAG", "POS", "MORPH"]
    own, other = (tagger(nlp.make_doc(TEXTS[1] + "  ")) for nlp in (trained("swap"), build([])))
    assert np.array_equal(own.to_array(names), other.to_array(names))
    assert [str(token.morph) for token in own] == [str(token.morph) for token in other]
    assert any(token.morph for token in own) and own.has_annotation("MORPH", require_complete=True)


def test_the_lexicon_forgets_only_a_common_word_s_stray_tags():
    noun, verb = ("NN", "NOUN", ""), ("VB", "VERB", "")
    tagset = Tagset.count([1] * 300 + [2] * 100, [verb] + [noun] * 398 + [verb])
    assert tagset.entries.tolist() == [[1, 0, 299], [2, 0, 99], [2, 1, 1]]
