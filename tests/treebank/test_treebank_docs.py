import random

import pytest
import spacy
from spacy.tokens import Doc
from spacy.vocab import Vocab

from spacy_depalgos.treebank.docs import read_docs, write_docs
from spacy_depalgos.treebank.output import sentences_from_docs


@pytest.fixture
def gold(tmp_path):
    """Read Docs from sentences of "form lemma upos xpos feats head deprel" words."""

    def gold(*sentences, **options):
        blocks = [
            "".join(f"{n} {word} _ _\n" for n, word in enumerate(words, 1)) for words in sentences
        ]
        (tmp_path / "in.conllu").write_text("\n".join(blocks), encoding="utf-8")
        return list(read_docs(tmp_path / "in.conllu", Vocab(), **options))

    return gold


def arcs(doc):
    return [(token.head.i, token.dep_) for token in doc]


def written(*docs):
    return [[" ".join(word[1:]) for word in s.words] for s in sentences_from_docs(docs)]


def test_all_attributes(gold):
    (doc,) = gold(["Dogs dog NOUN NNS Number=Plur 2 nsubj", "bark bark VERB VBP _ 0 root"])
    assert [(t.lemma_, t.pos_, t.tag_, str(t.morph)) for t in doc] == [
        ("dog", "NOUN", "NNS", "Number=Plur"),
        ("bark", "VERB", "VBP", ""),
    ]
    assert arcs(doc) == [(1, "nsubj"), (1, "ROOT")]
    assert doc.user_data == {}


def test_what_the_file_lacks_stays_unset(gold):
    (doc,) = gold(["a _ _ _ _ _ _", "b _ _ _ _ _ _"], ["c _ _ _ _ _ _"])
    assert not any(map(doc.has_annotation, ["LEMMA", "POS", "TAG", "MORPH", "DEP"]))
    assert [sentence.text for sentence in doc.sents] == ["a b", "c"]


def test_no_features_is_an_annotation_if_a_later_sentence_has_some(gold):
    first, second = gold(["a _ _ _ _ 0 root"], ["b _ _ _ sg|Case=Nom 0 root"], sentences_per_doc=1)
    assert first[0].has_morph()
    assert str(second[0].morph) == "Case=Nom|sg=Yes"


def test_partial_annotation(gold):
    (doc,) = gold(["a _ _ _ _ _ obj", "b _ _ _ _ 3 _", "c _ _ _ _ 0 _"], ["d _ _ _ _ _ _"])
    assert arcs(doc) == [(0, ""), (2, "dep"), (2, "ROOT"), (3, "")]
    assert [span.text for span in doc.spans["sentences"]] == ["a b c", "d"]


def test_tags_outside_the_universal_set(gold):
    with pytest.warns(UserWarning, match="2 tag.*not universal"):
        (doc,) = gold(["a _ Na _ _ 0 root", "b _ V VB _ 1 x"])
    assert [(token.pos_, token.tag_) for token in doc] == [("", "Na"), ("", "VB")]


def test_the_root_with_most_words_adopts_the_others(gold):
    (doc,) = gold(["a _ _ _ _ 0 root", "b _ _ _ _ 0 Pred", "c _ _ _ _ 2 Obj", ". _ _ _ _ 0 AuxK"])
    assert arcs(doc) == [(1, "dep"), (1, "ROOT"), (1, "Obj"), (1, "AuxK")]
    assert doc.user_data["root_relations"] == [[1, "Pred"]]
    assert written(doc)[0][1] == "b _ _ _ _ 0 Pred _ _"


def test_multiword_tokens_give_their_words(tmp_path):
    rows = ["1-2 don't", "1 do", "2 n't", "3-4 du", "3 de", "4 le"]
    (tmp_path / "in.conllu").write_text("".join(row + " _" * 8 + "\n" for row in rows))
    (doc,) = read_docs(tmp_path, Vocab())
    assert doc.text == "don't de le "


def test_sentences_of_tangled_trees_survive_a_docbin(gold, tmp_path):
    rng = random.Random(0)
    sentences = []
    for _ in range(20):
        order = rng.sample(range(1, 101), 100)
        heads = dict(zip(order, [0, *order]))
        sentences.append([f"w _ _ _ _ {heads[n]} X" for n in range(1, 101)])
    write_docs(gold(*sentences), tmp_path / "out.spacy")
    docs = list(read_docs(tmp_path / "out.spacy", Vocab()))
    assert [len(sentence) for doc in docs for sentence in doc.sents] == [100] * 20
    assert all(isinstance(pair, list) for pair in docs[0].user_data["root_relations"])
    assert written(*docs) == [[f"{word} _ _" for word in words] for words in sentences]


def test_damaged_docbin(gold, tmp_path):
    write_docs(gold(["a _ _ _ _ 0 root"]), tmp_path / "out.spacy")
    (tmp_path / "cut.spacy").write_bytes((tmp_path / "out.spacy").read_bytes()[:-9])
    with pytest.raises(ValueError, match="cut.spacy: not a .spacy file"):
        list(read_docs(tmp_path / "cut.spacy", Vocab()))


def test_edits_to_a_doc_are_laid_over_its_source(gold):
    (doc,) = gold(["a _ NOUN _ sg 2 x", "b _ VERB _ _ 0 ROOT"], keep_source=True)
    doc[0].dep_, doc[1].lemma_ = "nsubj", "be"
    assert written(doc) == [["a _ NOUN _ sg 2 nsubj _ _", "b be VERB _ _ 0 ROOT _ _"]]


def test_whitespace_is_left_out_even_where_it_heads_words():
    doc = Doc(
        Vocab(),
        words=["\n", "a", "\t", "\n", "b", "\n\n", "c\n d"],
        spaces=[False] * 7,
        heads=[1, 1, 1, 2, 3, 5, 6],
        deps=["dep", "ROOT", "dep", "dep", "obj", "ROOT", "ROOT"],
    )
    assert written(doc) == [
        ["a _ _ _ _ 0 root _ _", "b _ _ _ _ 1 obj _ _"],
        ["c d _ _ _ _ 0 root _ _"],
    ]
    assert written(Doc(Vocab()), Doc(Vocab(), words=[" "])) == []


def test_words_under_a_whitespace_root_become_one_tree():
    doc = Doc(Vocab(), words=["a", "\n", "b"], heads=[1, 1, 1], deps=["nsubj", "ROOT", "obj"])
    assert written(doc) == [["a _ _ _ _ 0 root _ _", "b _ _ _ _ 1 obj _ _"]]


def test_features_are_sorted_as_conllu_wants():
    doc = spacy.blank("xx")("one")
    doc[0].set_morph("NumType=Card|Number=Sing")
    assert written(doc) == [["one _ _ _ Number=Sing|NumType=Card _ _ _ _"]]
