"""Parsers obey their rules, and tags, N-best lists, confidence and constraints agree with that."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from support import TEXTS, arcs, assert_trees, one_sentence, reconfigured

import spacy_depalgos
from spacy_depalgos import Constraints
from spacy_depalgos._core import storage

WORDS = " ".join(TEXTS).replace(".", " .").replace(",", " ,").split()
MORE_WORDS = [*WORDS, "that", "in", "about", "/", "will", "(", ")", '"', "as", "well", "up"]


def jumbles(nlp, count, words=MORE_WORDS):
    random = np.random.default_rng(0)
    return [one_sentence(nlp, random.choice(words, 12).tolist()) for _ in range(count)]


def tags(tokens):
    return [(token.tag_, token.pos_, str(token.morph)) for token in tokens]


def broken_rules(docs, rules):
    broken = Counter()
    for word in (token for doc in docs for token in doc if token.dep_ != "ROOT"):
        label, head = word.dep_, word.head
        siblings = (other for other in head.children if other.i != word.i)
        between = word.doc[min(word.i, head.i) + 1 : max(word.i, head.i)]
        broken["siblings"] += any((label, other.dep_) in rules.siblings for other in siblings)
        broken["children"] += (head.dep_, label) in rules.children
        broken["tags"] += not rules.allows(label, word.pos_, str(word.morph) or "_")
        broken["marks"] += label in rules.projective and not all(map(head.is_ancestor, between))
    return +broken


@cache
def load(name, **settings):
    """Shared between tests: do not change it."""
    config = {f"components.parser.{key}": value for key, value in settings.items()}
    return spacy_depalgos.load(name, config=config, exclude=["depalgos_lemmatizer"])


@cache
def without_rules(name):
    nlp = spacy_depalgos.load(name, exclude=["depalgos_lemmatizer"])
    nlp.get_pipe("parser").learn_rules([])
    return nlp


@pytest.fixture(params=["en", "en_neural"])
def name(request):
    return request.param


@pytest.mark.parametrize("key", ["swap", "arc_standard", "spanning", "biaffine", "ensemble"])
def test_a_trained_parser_obeys_the_rules_that_it_learned(key):
    nlp = reconfigured(key)
    parser = nlp.get_pipe("parser")
    rules, docs = parser._keeper.rules, list(nlp.pipe(jumbles(nlp, 40, WORDS)))
    # In this treebank a DET can only be a `det`, so with two under a head the tag rule gives way.
    assert ("nsubj", "nsubj") in rules.siblings and set(broken_rules(docs, rules)) <= {"tags"}
    parser.learn_rules([])
    assert broken_rules(nlp.pipe(jumbles(nlp, 40, WORDS)), rules)["siblings"]


def test_the_bundled_parsers_obey_and_leave_good_trees_alone(name):
    nlp, free = load(name), without_rules(name)
    rules = nlp.get_pipe("parser")._keeper.rules
    docs, raw = list(nlp.pipe(jumbles(nlp, 200))), list(free.pipe(jumbles(free, 200)))
    assert not broken_rules(docs, rules) and len(broken_rules(raw, rules)) == 4
    for doc in docs:
        assert_trees(doc)
    assert (arcs(nlp(TEXTS[0])), tags(nlp(TEXTS[0]))) == (
        arcs(free(TEXTS[0])),
        tags(free(TEXTS[0])),
    )


def test_nbest_and_a_second_parse_agree_with_corrected_tags(name):
    nlp, free = load(name), without_rules(name)
    parser, corrected = nlp.get_pipe("parser"), 0
    docs = DocBin(docs=nlp.pipe(jumbles(nlp, 120)), store_user_data=True).get_docs(nlp.vocab)
    for doc, raw in zip(docs, free.pipe(jumbles(free, 120))):
        corrected += tags(doc) != tags(raw)
        first, *others = (parse.apply(doc) for parse in parser.nbest(doc, 3))
        assert not broken_rules(others, parser._keeper.rules)
        for again in (first, parser(doc.copy())):
            assert (arcs(again), tags(again)) == (arcs(doc), tags(doc))
    assert corrected > 2


def test_given_tags_are_kept_and_the_labels_obey_them(name):
    guessed = list(without_rules(name).pipe(jumbles(without_rules(name), 120)))
    nlp = load(name, overwrite=False) if name == "en_neural" else load(name)
    docs = jumbles(nlp, 120)
    for doc, source in zip(docs, guessed):
        for token, (tag, pos, morph) in zip(doc, tags(source)):
            token.tag_, token.pos_ = tag, pos
            token.set_morph(morph)
    docs = list(nlp.pipe(docs, disable=["tagger"]))
    assert list(map(tags, docs)) == list(map(tags, guessed))
    assert not broken_rules(docs, nlp.get_pipe("parser")._keeper.rules)


def test_confidence_is_that_of_a_moved_mark_s_new_head():
    nlp, free = load("en_neural", confidence=True), without_rules("en_neural")
    pairs = zip(nlp.pipe(jumbles(nlp, 200)), free.pipe(jumbles(free, 200)))
    marks = [(a, b) for doc, raw in pairs for a, b in zip(doc, raw) if a.dep_ == "punct"]
    moved = [a._.head_confidence for a, b in marks if a.head.i != b.head.i]
    kept = [a._.head_confidence for a, b in marks if a.head.i == b.head.i]
    assert len(moved) > 5 and np.mean(moved) < 0.6 * np.mean(kept)


def test_constraints_outrank_the_rules():
    nlp = load("en_neural")
    doc = nlp.make_doc("She gave him books , and we left .")
    Constraints(doc).fix(2, 1, "obj").fix(3, 1, "obj").fix(4, 0, "punct")
    assert arcs(nlp(doc))[2:5] == [(1, "obj"), (1, "obj"), (0, "punct")]
    doc = nlp.make_doc("She gave him books .")
    Constraints(doc).fix(2, 1, "obj")
    assert [token.text for token in nlp(doc) if token.dep_ == "obj"] == ["him"]


def test_adapting_can_teach_a_second_object():
    nlp = spacy_depalgos.load("en", exclude=["depalgos_lemmatizer"])
    words, labels = ["She", "gave", "him", "books"], ["nsubj", "ROOT", "obj", "obj"]
    gold = Doc(nlp.vocab, words=words, heads=[1] * 4, deps=labels)
    for _ in range(40):
        nlp.get_pipe("parser").update([Example(one_sentence(nlp, words), gold)])
    assert [token.dep_ for token in nlp(one_sentence(nlp, words))] == labels


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [("forbidden", "siblings", [["obj"]]), ("tag_choices", "tags", []), ("forbidden", "noise", -1)],
)
def test_damaged_rules_are_refused(part, key, value):
    saved = storage.unpack(reconfigured("swap").get_pipe("parser").to_bytes())
    saved["state"]["rules"][part][key] = value
    parser = spacy.blank("en").add_pipe("depalgos_swap")
    with pytest.raises(ValueError, match="damaged"):
        parser.from_bytes(storage.pack(saved))


@pytest.mark.parametrize(("doubled", "is_forbidden"), [(0, True), (40, False)])
def test_a_relation_that_often_repeats_may_repeat(doubled, is_forbidden):
    nlp = spacy_depalgos.load("en", exclude=["depalgos_lemmatizer"])
    one = {"heads": [1, 1], "deps": ["det", "ROOT"], "pos": ["DET", "NOUN"]}
    two = {"heads": [2, 2, 2], "deps": ["det", "det", "ROOT"], "pos": ["DET", "DET", "NOUN"]}
    trees = [two] * doubled + [one] * (1000 - doubled)
    docs = [Doc(nlp.vocab, ["o"] * len(tree["heads"]), **tree) for tree in trees]
    parser = nlp.get_pipe("parser")
    parser.learn_rules([Example(doc, doc) for doc in docs])
    assert (("det", "det") in parser._keeper.rules.siblings) == is_forbidden
