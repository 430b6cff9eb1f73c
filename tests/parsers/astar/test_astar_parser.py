import math
from dataclasses import replace

import pytest
import spacy
from spacy.tokens import Doc, DocBin
from support import TEXTS, arcs, assert_trees, reconfigured, trained

from spacy_depalgos._parsers.astar.decoder import HEURISTICS
from spacy_depalgos._parsers.astar.rejection import make_childless_rule, make_unlike_conjuncts_rule
from spacy_depalgos._parsers.constraints.requirements import Constraints

SHORT = "The baker left a parcel."
KEYS = ["astar", "astar_generative"]


def childless(*words):
    return {"leaves": {"@misc": "spacy_depalgos.RejectChildless.v1", "words": list(words)}}


def statistics(doc):
    return next(doc.sents)._.search_statistics


@pytest.mark.parametrize("key", KEYS)
def test_all_heuristics_find_the_same_scores(key):
    scores = []
    for heuristic in HEURISTICS:
        nlp = reconfigured(key, heuristic=heuristic, prune_threshold=0)
        scores.append([parse.score for parse in nlp.get_pipe("parser").nbest(nlp(SHORT), 20)])
    assert len(scores[0]) == 20 and all(found == scores[0] for found in scores)


@pytest.mark.parametrize("heuristic", HEURISTICS)
def test_a_batch_gives_what_its_sentences_give_one_by_one(heuristic):
    nlp = reconfigured("astar", heuristic=heuristic, node_budget=60)
    parser = nlp.get_pipe("parser")
    batch = parser._encode(parser._lay_out(list(nlp.pipe(["Rain", *TEXTS, SHORT]))))
    outcomes = parser._search_part(batch, 1)
    assert outcomes == parser._search_each(batch, 1)
    assert {outcome.proven_best for outcome in outcomes} == {True, False}


def test_each_sentence_has_statistics_that_survive_a_docbin():
    nlp = trained("astar")
    stored = DocBin(docs=nlp.pipe(["", f"{SHORT} Rain", " "]), store_user_data=True).to_bytes()
    doc = list(DocBin(store_user_data=True).from_bytes(stored).get_docs(nlp.vocab))[1]
    first, second = (sentence._.search_statistics for sentence in doc.sents)
    assert first["proven_best"] and first["complexity"] == math.log(first["nodes"], 6)
    assert (second["nodes"], second["complexity"], second["rejected"]) == (2, None, 0)


def test_a_spent_budget_gives_a_good_tree_that_is_not_proven():
    doc = reconfigured("astar", heuristic="none", node_budget=5)(TEXTS[2])
    assert not statistics(doc)["proven_best"]
    assert arcs(doc) == arcs(trained("astar")(TEXTS[2]))


def test_rejection_rules_change_the_tree_and_survive_saving(tmp_path):
    assert not list(trained("astar")(SHORT)[3].children)
    reconfigured("astar", rejection_rules=childless("a")).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    doc = nlp(SHORT)
    assert list(doc[3].children) and statistics(doc)["rejected"] > 0
    assert all(3 in parse.heads for parse in nlp.get_pipe("parser").nbest(doc, 3))


def test_when_all_trees_are_rejected_the_best_is_returned():
    doc = reconfigured("astar", rejection_rules=childless(*SHORT[:-1].split(), "."))(SHORT)
    assert arcs(doc) == arcs(trained("astar")(SHORT))
    assert statistics(doc)["all_rejected"] and statistics(doc)["rejected"] == 50


@pytest.mark.parametrize("key", KEYS)
@pytest.mark.parametrize("settings", [{}, {"node_budget": 1}, {"several_roots": True}])
def test_constraints_outrank_rejection_rules(key, settings):
    nlp = reconfigured(key, rejection_rules=childless("left"), **settings)
    doc = nlp.make_doc("Rain left")
    Constraints(doc).fix(1, head=0)
    doc = nlp(doc)
    assert doc[1].head == doc[0] and statistics(doc)["all_rejected"]


def test_several_roots_are_joined_into_one_tree():
    nlp = reconfigured("astar_generative", several_roots=True, root_penalty=0.0)
    parser, doc = nlp.get_pipe("parser"), nlp(TEXTS[2])
    layout = parser._lay_out([doc])
    [outcome] = parser._search_pieces(layout, parser._encode(layout), 50)
    assert len({tuple(heads) for _, heads in outcome.trees}) == len(parser.nbest(doc, 50)) == 50
    for parse in parser.nbest(doc, 50):
        assert_trees(parse.apply(doc))


def test_with_several_roots_the_rules_see_the_tree_that_is_returned():
    nlp, seen = reconfigured("astar_generative", several_roots=True, root_penalty=0.0), []
    parser = nlp.get_pipe("parser")
    rules = {"spy": lambda words, heads: seen.append(heads) or len(seen) < 30}
    parser.settings = replace(parser.settings, rejection_rules=rules)
    nlp(TEXTS[2])
    assert len(seen) == 30 and all(sum(h == i for i, h in enumerate(tree)) == 1 for tree in seen)


def test_blind_search_is_blind_with_discriminative_costs():
    blind, local = (
        statistics(reconfigured("astar", heuristic=name)("The cat slept on it."))["nodes"]
        for name in ("none", "local")
    )
    assert blind > local


@pytest.mark.parametrize(
    "tags, heads, rejected",
    [
        ("A N Caa N", [2, 2, 2, 2], False),  # A further child modifies both conjuncts.
        ("N Caa N Caa N", [1, 3, 1, 3, 3], False),
        ("N Caa N Caa V", [1, 3, 1, 3, 3], True),
        ("N V Caa", [2, 2, 2], False),
    ],
)
def test_only_the_nearest_conjuncts_must_be_alike(tags, heads, rejected):
    words = list(Doc(spacy.blank("xx").vocab, words=tags.split(), tags=tags.split()))
    assert make_unlike_conjuncts_rule(["Caa"])(words, heads) == rejected


def test_a_word_may_need_children_only_under_one_tag():
    rule = make_childless_rule(words=["的"], only_tagged=["DE"])
    for tag in ("DE", "Ta"):
        words = list(Doc(spacy.blank("xx").vocab, words=list("好的"), tags=["VH", tag]))
        assert rule(words, [0, 0]) == (tag == "DE")


def test_the_two_rules():
    tags = ["Nab", "Caa", "Nhaa", "DE", "VH11"]
    words = list(Doc(spacy.blank("xx").vocab, words=list("猫和我的好"), tags=tags))
    alike, unlike = [1, 3, 1, 4, 4], [1, 1, 4, 4, 1]
    conjuncts = make_unlike_conjuncts_rule(["Caa"])
    assert not conjuncts(words, alike) and conjuncts(words, unlike)
    assert make_unlike_conjuncts_rule(["Caa"], category_length=2)(words, alike)
    for leaves in (make_childless_rule(words=["的"]), make_childless_rule(tags=["DE"])):
        assert not leaves(words, alike) and leaves(words, unlike)
    with pytest.raises(ValueError, match="needs `words`"):
        make_childless_rule()
    with pytest.raises(ValueError, match="needs `tags`"):
        make_unlike_conjuncts_rule([])


def test_a_rule_that_is_no_function_is_refused():
    with pytest.raises(ValueError, match="registered function"):
        spacy.blank("en").add_pipe("depalgos_astar", config={"rejection_rules": {"leaves": "a"}})
