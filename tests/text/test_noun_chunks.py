import pickle

import pytest
import spacy
import tiny_language
from spacy.lang.de.syntax_iterators import noun_chunks as german_chunks
from spacy.lang.en.syntax_iterators import noun_chunks as english_chunks
from spacy.tokens import Doc, DocBin

import spacy_depalgos
from spacy_depalgos._text.chunk_schemes import offer_chunks
from spacy_depalgos._text.noun_chunks import is_universal, noun_chunks


def make_doc(vocab, tree):
    """Each word is form/POS/head/label, with heads counted from 0."""
    words, pos, heads, deps = map(list, zip(*(word.split("/") for word in tree.split())))
    return Doc(vocab, words, pos=pos, heads=list(map(int, heads)), deps=deps)


def texts(doc, rules=None):
    return [doc[start:end].text for start, end, _ in (rules or doc.noun_chunks_iterator)(doc)]


def chunks(tree):
    return texts(make_doc(spacy.blank("xx").vocab, tree), noun_chunks)


@pytest.fixture(scope="module")
def english():
    return spacy_depalgos.load("en")


@pytest.mark.parametrize(
    "tree, expected",
    [
        (
            "She/PRON/1/nsubj sat/VERB/1/ROOT on/ADP/5/case my/PRON/5/nmod:poss old/ADJ/5/amod "
            "chair/NOUN/1/obl",
            ["She", "my old chair"],
        ),
        ("o/DET/1/det gato/NOUN/1/ROOT preto/ADJ/1/amod ./PUNCT/1/punct", ["o gato preto"]),
        ("tea/NOUN/0/ROOT and/CCONJ/2/cc Mary/PROPN/0/conj Ann/PROPN/2/flat", ["tea", "Mary Ann"]),
        ("cup/NOUN/0/ROOT of/ADP/2/case tea/NOUN/0/nmod", ["cup", "tea"]),
    ],
)
def test_base_noun_phrases(tree, expected):
    assert chunks(tree) == expected


def test_any_language_has_them_also_after_loading(tmp_path):
    tiny_language.pipeline().to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    for doc in (nlp("Ana zuzatou-lo do gogits."), *nlp.pipe(["Ana zuzatou-lo."] * 2, n_process=2)):
        assert next(doc.noun_chunks).text == "Ana"


def test_other_pipelines_and_schemes_keep_spacy_s():
    tiny_language.pipeline()
    assert spacy.blank("xx").vocab.get_noun_chunks is None
    assert spacy.blank("en").vocab.get_noun_chunks is not noun_chunks
    assert not is_universal(["nsubj", "dobj", "prep", "pobj", "nmod"])


@pytest.mark.parametrize(
    "text",
    [
        "The farmer sold three horses to a neighbour.",
        "Cups of tea",
        "Cats and dogs",
        "(Silence.)",
    ],
)
def test_a_doc_has_the_same_chunks_in_any_copy(english, text):
    doc = english(text)
    (read,) = DocBin(docs=[doc]).get_docs(english.vocab)
    for other in (doc, read, doc.copy(), doc[:].as_doc(), pickle.loads(pickle.dumps(doc))):
        assert texts(other) == texts(doc, noun_chunks) != texts(doc, english_chunks)


@pytest.mark.parametrize(
    "tree",
    [
        "saw/VERB/0/ROOT my/PRON/2/poss dog/NOUN/0/dobj",
        "to/ADP/0/ROOT ten/NUM/0/pobj days/NOUN/0/npadvmod -/PUNCT/4/punct tea/NOUN/0/pobj",
        "very/ADV/1/advmod tea/NOUN/1/ROOT and/CCONJ/1/cc milk/NOUN/1/conj",
    ],
)
def test_spacy_s_labels_get_spacy_s_chunks_beside_our_parser(english, tree):
    doc = make_doc(english.vocab, tree)
    assert texts(doc) == texts(doc, english_chunks) != texts(doc, noun_chunks)


def test_german_has_both_schemes():
    offer_chunks(vocab := spacy.blank("de").vocab)
    universal = make_doc(vocab, "der/DET/1/det Hund/NOUN/2/nsubj bellt/VERB/2/ROOT")
    tiger = make_doc(vocab, "der/DET/1/nk Hund/NOUN/2/sb bellt/VERB/2/ROOT")
    assert texts(universal) == texts(tiger) == ["der Hund"]
    assert texts(universal, german_chunks) != ["der Hund"] != texts(tiger, noun_chunks)


def test_rules_that_read_universal_labels_or_that_a_user_set_stay():
    french, english = spacy.blank("fr").vocab, spacy.blank("en").vocab
    english.get_noun_chunks = german_chunks
    doc = make_doc(french, "la/DET/1/det rue/NOUN/1/ROOT Hugo/PROPN/1/nmod:poss")
    assert texts(doc, offer_chunks(french)) == texts(doc) != texts(doc, noun_chunks)
    assert offer_chunks(english) is german_chunks


def test_a_pickle_of_a_blank_vocab_does_not_need_this_package():
    assert b"depalgos" not in pickle.dumps(spacy.blank("en").vocab)


@pytest.mark.parametrize("lang, stock", [("en", english_chunks), ("de", german_chunks)])
def test_another_pipeline_with_universal_labels_keeps_spacy_s(english, lang, stock):
    doc = make_doc(spacy.blank(lang).vocab, "sat/VERB/0/ROOT on/ADP/2/case it/PRON/0/obl")
    assert texts(doc) == texts(doc, stock) != texts(doc, noun_chunks)


def test_a_later_sentence_does_not_change_an_earlier_one_s(english):
    first = "very/ADV/1/advmod tea/NOUN/1/ROOT"
    both = make_doc(english.vocab, f"{first} sat/VERB/2/ROOT on/ADP/4/case it/PRON/2/obl")
    assert texts(both) == [*texts(make_doc(english.vocab, first)), "it"]
