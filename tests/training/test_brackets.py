"""A UD treebank's brackets choose among en_web's trees, and its scheme stays spaCy's."""

import pytest

import spacy_depalgos
from spacy_depalgos._release.web_brackets import parse_with_brackets
from spacy_depalgos.treebank.sentence import Row, Sentence


@pytest.fixture(scope="module")
def nlp():
    return spacy_depalgos.load("en_web")


def heads_after(nlp, tree, times=1):
    """`tree` has form/head/relation for each word."""
    words = enumerate((word.split("/") for word in tree.split()), 1)
    rows = [Row(str(n), form, head=head, deprel=relation) for n, (form, head, relation) in words]
    doc, *_ = parse_with_brackets(nlp, [Sentence([], rows)] * times)
    return {token.text: token.head.text for token in doc}


@pytest.mark.parametrize("arc, head", [("2/obl", "watched"), ("3/nmod", "birds")])
def test_a_preposition_goes_where_the_treebank_has_its_noun(nlp, arc, head):
    tree = f"We/2/nsubj watched/0/root birds/2/obj from/5/case Norway/{arc}"
    heads = heads_after(nlp, tree)
    assert (heads["from"], heads["Norway"]) == (head, "from")


def test_conjuncts_stay_a_chain(nlp):
    tree = "Buy/0/root figs/1/obj ,/4/punct plums/2/conj and/6/cc pears/2/conj"
    heads = heads_after(nlp, tree)
    assert [heads[word] for word in ("plums", "and", "pears")] == ["figs", "plums", "plums"]


def test_a_bracket_that_the_network_keeps_missing_is_taken_for_a_convention(nlp):
    tree = "Let/0/root him/1/obj drive/1/xcomp home/3/advmod"
    assert heads_after(nlp, tree)["him"] == "Let"
    assert heads_after(nlp, tree, times=30)["him"] == "drive"
