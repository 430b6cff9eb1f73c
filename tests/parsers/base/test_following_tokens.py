"""What we keep beside a Doc's tokens stays with its words through merges, slices and joins."""

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from support import one_sentence, reconfigured, trained

from spacy_depalgos import Constraints
from spacy_depalgos._docs.root_relations import read_root_relations, write_root_relations

WORDS = ["The", "cat", "followed", "the", "old", "dog", "to", "the", "station", "."]


@pytest.fixture
def nlp():
    return trained("spanning")


def merge(doc, start, end):
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[start:end])
    return doc


def stored(doc):
    data = DocBin(docs=[doc], store_user_data=True).to_bytes()
    return next(DocBin().from_bytes(data).get_docs(doc.vocab))


def head_of(doc, text):
    return next(token.head.text for token in doc if token.text == text)


def test_constraints_follow_a_merge(nlp):
    doc = one_sentence(nlp, WORDS)
    Constraints(doc).fix(8, 1, "nmod").fix(7, 4).fix(4, 5).subtree(doc[5:8])
    doc = nlp(stored(merge(doc, 3, 6)))
    assert (head_of(doc, "station"), doc[6].dep_) == ("cat", "nmod")
    assert head_of(doc, "the") == "the old dog"
    assert {token.i for token in doc[3:6].root.subtree} == {3, 4, 5}


def test_an_arc_inside_a_merged_token_does_not_make_it_the_root(nlp):
    doc = one_sentence(nlp, WORDS)
    Constraints(doc).fix(4, 5).fix(2, 2)
    assert nlp(merge(doc, 3, 6))[2].dep_ == "ROOT"


def test_constraints_follow_a_slice_and_a_join(nlp):
    doc = one_sentence(nlp, WORDS)
    Constraints(doc).fix(0, 1).fix(5, 8).forbid(8, head=1).subtree(doc[0:2]).subtree(doc[1:])
    part = doc[2:].as_doc(copy_user_data=True)
    part[0].is_sent_start = True
    assert head_of(nlp(part.copy()), "dog") == "station"
    other = one_sentence(nlp, ["It", "ran", "off", "then", "."])
    Constraints(other).fix(1, 3)
    joined = nlp(Doc.from_docs([other, part]))
    assert (head_of(joined, "ran"), head_of(joined, "dog")) == ("then", "station")


def test_a_slice_without_constraints_suits_any_parser(nlp):
    doc = one_sentence(trained("swap"), WORDS)
    Constraints(doc).fix(0, 1)
    assert trained("swap")(doc[2:].as_doc(copy_user_data=True)).has_annotation("DEP")


@pytest.mark.parametrize("part", [slice(4, None), slice(0, 6)])
def test_a_constraint_that_a_slice_cuts_is_refused(nlp, part):
    arcs, subtree = one_sentence(nlp, WORDS), one_sentence(nlp, WORDS)
    Constraints(arcs).fix(5, 2).fix(4, 8)
    Constraints(subtree).subtree(subtree[3:8])
    for doc in (arcs, subtree):
        with pytest.raises(ValueError, match="reaches outside this Doc"):
            nlp(doc[part].as_doc(copy_user_data=True))


def test_the_constraints_of_release_2_are_read_beside_new_ones_and_cleared(nlp):
    doc = one_sentence(nlp, WORDS)
    doc.user_data["depalgos_constraints"] = [["fix", 2, 8, ""], ["subtree", 3, 5, ""]]
    doc = stored(doc)
    Constraints(doc).fix(1, 5)
    assert (nlp(doc)[2].head.i, doc[1].head.i, len(list(doc[3:5].root.subtree))) == (8, 5, 2)
    Constraints(doc).clear()
    assert doc.user_data == {}


def test_root_relations_follow_their_roots():
    doc = spacy.blank("en")("New York sleeps . Oh dear")
    write_root_relations(doc, [(2, "Pred"), (5, "ExD")])
    assert doc.user_data["root_relations"] == [[2, "Pred"], [5, "ExD"]]
    part = doc[4:].as_doc(copy_user_data=True)
    assert read_root_relations(part) == [(1, "ExD")]
    with pytest.warns(UserWarning, match="W102"):
        assert read_root_relations(Doc.from_docs([doc, part]))[1:] == [(5, "ExD"), (7, "ExD")]
    assert read_root_relations(stored(merge(merge(doc, 4, 6), 0, 2))) == [(1, "Pred"), (3, "ExD")]
    doc.user_data["root_relations"][0][1] = "Mine"
    assert read_root_relations(doc)[0] == (1, "Mine")


@pytest.mark.filterwarnings("ignore:The confidence")
def test_a_merged_token_has_the_confidence_of_its_root():
    nlp, inner_roots = reconfigured("spanning", confidence=True), 0
    doc = nlp(one_sentence(nlp, WORDS))
    for start, end in ((start, start + size) for size in (2, 3) for start in range(8)):
        root = doc[start:end].root
        inner_roots += root._.head_confidence != doc[start]._.head_confidence
        merged = merge(stored(doc), start, end)
        assert merged[start]._.head_confidence == root._.head_confidence
        merged[start]._.head_confidence = 0.5
        assert merged[start]._.head_confidence == 0.5
    assert inner_roots > 1
    with doc.retokenize() as retokenizer:
        retokenizer.split(doc[2], ["follow", "ed"], heads=[(doc[2], 1), (doc[2], 1)])
    assert [token._.head_confidence for token in doc[2:4]] == [None, None]
