"""The splitter's parts, and the bundled splitter behind three tokenizers."""

import pickle
from functools import cache
from random import Random

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from support import ROOT, starts

import spacy_depalgos
from spacy_depalgos._catalog.ready import BUNDLED_FOLDER
from spacy_depalgos._text.senter.looks import Stem
from spacy_depalgos._text.senter.paragraphs import Text, views
from spacy_depalgos._text.senter.usage import Usage
from spacy_depalgos._text.senter.variation import Word
from spacy_depalgos.treebank.docs import read_docs

# Each text has a bar where a sentence should end.
BOUNDARIES = {
    "unit before lower case": "The parcel weighs 9 oz. without its box.",
    "street before lower case": "Turn onto Mill rd. and keep going.",
    "sentence in brackets": "He sold the car (it was old.) to a friend.",
    "writer without capitals": "i went home. |it was late. |nobody was there.",
    "answer": "Was he angry? |No. |He was tired.",
    "answer before a name": "Can we stay? |No. |Peter wants to leave.",
    "the same word before a number": "He wore the No. 7 shirt.",
    "letters as labels": "a. Wash the rice.\n|b. Boil the water.\n|c. Add salt.",
    "numbers with two marks": "1.) Preheat the oven.\n|2.) Mix the flour.",
    "Roman numerals": "i. Read the text.\n|ii. Answer the questions.",
    "labels in one line": "1. Sign the form. |2. Mail it back.",
    "citation": "The bridge opened in 1931.[12] |It carries six lanes.",
    "several citations": "The species is rare.[4][5, 6] |Few have seen it.",
    "citation after a quote": 'She called it "a triumph."[9] |Critics disagreed.',
    "citation in words": "He denied the claim.[citation needed] |The case was dropped.",
    "citation after a space": "The effect is small. [14] |Larger trials are needed.",
    "raised citation": "The method is old.¹ |It still works.",
    "citation that was raised": "Rates fell sharply.12 |Nobody knew why.",
    "citation at the end": "It was built in 1880.[6]",
    "citation in a bibliography": "See the sources below.\n|[1] The first report on the bridge.",
}


def load_senter(folder):
    return spacy.blank("en").add_pipe("depalgos_senter").from_disk(folder / "senter")


@cache
def senter():
    return load_senter(BUNDLED_FOLDER / "en")


@cache
def tokenizer(name):
    if name == "spacy":
        return spacy.blank("en").tokenizer
    others = ["senter", "tagger", "parser", "depalgos_lemmatizer"]
    return spacy_depalgos.load(name, exclude=others).tokenizer


@pytest.mark.parametrize("name", ["en", "en_neural", "spacy"])
@pytest.mark.parametrize("kind", BOUNDARIES)
def test_boundaries_whatever_the_tokenizer(name, kind):
    sentences = BOUNDARIES[kind].split("|")
    doc = senter()(tokenizer(name)("".join(sentences)))
    assert [sentence.text_with_ws for sentence in doc.sents] == sentences


@pytest.mark.parametrize("name", ["en_neural", "en_web"])
@pytest.mark.parametrize(
    "text",
    [
        "We store the data You send to the Provider.",
        "The Tenant must return every\nKey within ten days.",
        "### Getting started\n|Download the archive first.",
    ],
)
def test_terms_of_contracts_and_markdown_headings(name, text):
    doc = load_senter(BUNDLED_FOLDER / name)(tokenizer("spacy")(text.replace("|", "")))
    assert [sentence.text_with_ws for sentence in doc.sents] == text.split("|")


def test_a_start_that_is_set_on_a_citation_stays():
    doc = Doc(senter().vocab, words=["It", "fell", ".", "[", "3", "]", "says", "so", "."])
    doc[3].is_sent_start = True
    assert starts(senter()(doc)) == [0, 3]


def test_a_paragraph_reads_the_same_alone_and_among_others():
    texts = ["Thanks Anna", "Great food Nice staff", "It fell.[3]", "[4] Notes", "ok see you"]
    random, split = Random(0), tokenizer("spacy")
    for _ in range(20):
        chosen = random.choices(texts, k=4)
        alone = [s.text for text in chosen for s in senter()(split(text)).sents]
        assert [s.text.strip() for s in senter()(split("\n\n".join(chosen))).sents] == alone


def test_any_run_of_marks_gets_a_decision_for_each_word():
    random = Random(0)
    forms = [*'.[]()"!1a¹', "x.[1", "ended.7", "[2]", "iv.", "Word", "\n", "\n\n", "\u00ad"]
    docs = []
    for _ in range(500):
        words = random.choices(forms, k=random.randint(2, 9))
        docs.append(Doc(senter().vocab, words, [random.random() < 0.3 for _ in words]))
    together = senter().predict(docs)
    for doc, flags in zip(docs, together):
        assert flags[0] == 1 and flags.all()
        assert (flags == senter().predict([doc])[0]).all()


def test_web_text_without_paragraph_marks(treebanks):
    gold = list(read_docs(treebanks / "en_ewt" / "en_ewt-ud-dev.conllu", senter().vocab))
    reference = Doc.from_docs(gold, attrs=["SENT_START"], exclude=["spans", "user_data"])
    words, spaces = [t.text for t in reference], [bool(t.whitespace_) for t in reference]
    found, wanted = (
        {(sentence.start, sentence.end) for sentence in doc.sents}
        for doc in (senter()(Doc(senter().vocab, words, spaces)), reference)
    )
    assert 2 * len(found & wanted) / (len(found) + len(wanted)) > 0.81


def test_training_sees_paragraphs_apart_and_joined():
    words = [Word("Hello", start=1), Word("Thanks", start=1, opens_paragraph=True), Word("all")]
    apart = [Text(words[:1]), Text(words[1:])]
    assert list(views([words], Random(0))) == [*apart, *apart, Text(words, unmarked=True)]


def test_counts_tell_the_kinds_of_short_words_apart():
    text = (
        "It is 3 lb. of rice. A lb is a lb or a lb, they say.\n"
        "See art. 5 now, for art is long and art is good.\n"
        "I feel dizzy.\nTom is at acme.com today.\n"
    )
    usage = Usage.count([text * 5])
    stems = [usage.describe(word)[1] for word in ("lb", "art", "dizzy", "acme")]
    assert stems == [Stem.CLIPPED, Stem.WORD_OR_NUMBERING, Stem.ORDINARY, Stem.ORDINARY]
    assert pickle.loads(pickle.dumps(usage)).describe("lb") == usage.describe("lb")


def test_statistics_of_the_wrong_shape_are_refused():
    keys, codes = np.arange(3, dtype=np.uint32), np.zeros(3, np.uint8)
    with pytest.raises(ValueError, match="malformed"):
        Usage(keys, codes, np.zeros((4, 2), np.uint8))


def test_a_splitter_of_format_2_has_no_rule_for_citations():
    old = load_senter(ROOT / "tests" / "saved" / "format-2" / "swap")
    words = ["The", "cat", "slept", ".", "[", "3", "]", "The", "dog", "barked", "."]
    assert starts(old(Doc(old.vocab, words=words)))[:2] == [0, 4]
    assert starts(senter()(Doc(old.vocab, words=words))) == [0, 7]
