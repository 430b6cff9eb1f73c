"""Which rules counting finds, in a scheme that is not UD."""

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_depalgos._parsers.tree_rules.well_formed import RuleKeeper
from spacy_depalgos._parsers.trees.gold import Gold
from spacy_depalgos.treebank.docs import read_docs

VOCAB = spacy.blank("xx").vocab


def sentence(random, slip=0.0, objects=1, crossing=False):
    """An agent of either voice, a verb, objects with an article, adverbs and a full stop."""
    agents = [random.choice(["Sb", "Sb:passive"])] + ["Sb"] * (random.random() < slip)
    rows = [("dog", "N", label, "verb") for label in agents] + [("sees", "V", "ROOT", "verb")]
    for _ in range(objects + (random.random() < slip)):
        rows += [("a", "D", "Art", "next"), ("cat", "N", "Obj", "verb")]
    rows += [("now", "R", "Adv", "verb")] * random.integers(4)
    rows.append((".", "Z", "Stop", "first" if crossing else "verb"))
    words, tags, labels, targets = map(list, zip(*rows))
    heads = [{"verb": len(agents), "next": i + 1, "first": 0}[t] for i, t in enumerate(targets)]
    doc = Doc(VOCAB, words=words, tags=tags, heads=heads, deps=list(map(str, labels)))
    return Example(Doc(VOCAB, words=words), doc)


def gold(count, **options):
    random = np.random.default_rng(0)
    return Gold([sentence(random, **options) for _ in range(count)], (), 150)


@pytest.mark.parametrize("slip", [0, 0.01])
def test_rules_are_found_by_counting_even_in_a_teacher_s_trees(slip):
    rules = RuleKeeper.learn(gold(600, slip=slip)).rules
    assert {("Sb", "Sb"), ("Obj", "Obj"), ("Sb", "Sb:passive")} <= rules.siblings
    assert not {("Adv", "Adv"), ("Sb", "Obj")} & rules.siblings
    assert ("Art", "Adv") in rules.children and ("Obj", "Art") not in rules.children
    assert ("Art", "N") in rules.tags and ("Art", "D") not in rules.tags
    assert ("Art", "right") in rules.sides and ("Art", "left") not in rules.sides
    assert (rules.attribute, rules.projective) == ("TAG", {"Stop"})


def test_what_the_treebank_does_is_not_forbidden():
    rules = RuleKeeper.learn(gold(200, objects=2, crossing=True)).rules
    assert ("Obj", "Obj") not in rules.siblings and ("Sb", "Sb") in rules.siblings
    assert not rules.projective


def test_a_few_sentences_prove_nothing():
    rules = RuleKeeper.learn(gold(5)).rules
    assert not (rules.siblings or rules.children or rules.tags or rules.sides or rules.projective)


def test_further_training_lifts_only_the_rules_that_its_trees_break():
    keeper = RuleKeeper.learn(gold(300))
    before = keeper.rules
    keeper.watch(gold(10, objects=2))
    assert before.siblings - keeper.rules.siblings == {("Obj", "Obj")}
    assert RuleKeeper.from_dict(keeper.to_dict()).rules == keeper.rules


@pytest.mark.slow
def test_the_english_treebank_gives_the_rules_of_its_guidelines(treebanks):
    docs = read_docs(treebanks / "en_ewt" / "en_ewt-ud-train.conllu", spacy.blank("en").vocab)
    rules = RuleKeeper.learn(Gold([Example(doc, doc) for doc in docs], (), 1000)).rules
    subjects = ("nsubj", "nsubj:pass", "csubj", "csubj:pass")
    assert {(a, b) for a in subjects for b in subjects} | {("obj", "obj")} <= rules.siblings
    assert not {("nsubj", "nsubj:outer"), ("cop", "cop"), ("case", "case")} & rules.siblings
    assert ("nsubj:pass", "obj") not in rules.siblings  # She was given a book.
    assert ("aux", "nsubj") in rules.children and ("case", "fixed") not in rules.children
    assert rules.allows("advmod", "ADP", "ExtPos=ADV") and not rules.allows("advmod", "ADP", "_")
    assert rules.projective == {"punct"}
