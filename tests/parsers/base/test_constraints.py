import numpy as np
import pytest
from small_parsers import PARSERS
from spacy.tokens import Doc
from support import arcs, assert_trees, one_sentence, reconfigured, trained

from spacy_depalgos import Constraints

WORDS = ["The", "cat", "followed", "the", "old", "dog", "to", "the", "station", "."]
ABLE = ("depalgos_graph", "depalgos_dlm", "depalgos_astar", "depalgos_biaffine", "depalgos_neural")
ABLE_KEYS = [key for key, components in PARSERS.items() if components[-1][1] in ABLE]


@pytest.fixture(params=ABLE_KEYS)
def nlp(request):
    return trained(request.param)


def parse(nlp, constrain, words=WORDS):
    doc = one_sentence(nlp, words)
    constrain(Constraints(doc), doc)
    assert_trees(nlp(doc))
    return doc


def test_every_single_arc_can_be_fixed(nlp):
    for child in range(0, len(WORDS), 2):
        for head in range(len(WORDS)):
            doc = parse(nlp, lambda rules, _, arc=(child, head): rules.fix(*arc))
            assert doc[child].head.i == head


def test_the_chosen_arcs_and_labels_can_be_forbidden(nlp):
    for token in nlp(one_sentence(nlp, WORDS)):
        doc = parse(nlp, lambda rules, _, t=token: rules.forbid(t.i, head=t.head.i))
        assert doc[token.i].head.i != token.head.i
        doc = parse(nlp, lambda rules, _, t=token: rules.forbid(t.i, label=t.dep_))
        assert doc[token.i].dep_ != token.dep_


def test_labels_can_be_fixed(nlp):
    doc = parse(nlp, lambda rules, d: rules.fix(d[1], label="obj").fix(d[5], label="ROOT"))
    assert (doc[1].dep_, doc[5].head.i) == ("obj", 5)


def test_any_span_can_be_made_a_subtree(nlp):
    for start, end in [(0, 3), (1, 4), (2, 3), (3, 9), (5, 7), (0, 10)]:
        doc = parse(nlp, lambda rules, d, span=slice(start, end): rules.subtree(d[span]))
        assert {token.i for token in doc[start:end].root.subtree} == set(range(start, end))


def test_a_constraint_that_already_holds_changes_nothing(nlp):
    free = nlp(one_sentence(nlp, WORDS))
    assert arcs(parse(nlp, lambda rules, _: rules.fix(0, free[0].head.i))) == arcs(free)


def test_all_nbest_trees_obey(nlp):
    doc = parse(nlp, lambda rules, _: rules.fix(0, 1).fix(1, 1), WORDS[:3])
    parses = nlp.get_pipe("parser").nbest(doc[:], 20)
    assert parses and all(item.heads[:2] == [1, 1] for item in parses)
    assert all(np.abs(item.score) < 1e6 for item in parses)


@pytest.mark.parametrize(
    "constrain",
    [
        lambda rules, _: rules.fix(0, 1).fix(1, 0),
        lambda rules, _: rules.fix(0, 1).fix(0, 2),
        lambda rules, _: rules.fix(0, 0).fix(3, 3),
        lambda rules, _: rules.fix(0, 1, "det").forbid(0, label="det"),
        lambda rules, doc: rules.subtree(doc[0:3]).subtree(doc[2:5]),
        lambda rules, doc: rules.subtree(doc[0:2]).fix(4, 1),
    ],
)
def test_contradictions_are_refused(nlp, constrain):
    with pytest.raises(ValueError, match="No tree obeys"):
        parse(nlp, constrain)


def test_constraints_that_make_no_sense_are_refused(nlp):
    with pytest.raises(ValueError, match="label that the parser lacks"):
        parse(nlp, lambda rules, _: rules.fix(0, label="nonsense"))
    with pytest.raises(ValueError, match="not in this Doc"):
        parse(nlp, lambda rules, _: rules.fix(0, 99))
    doc = Doc(nlp.vocab, words=WORDS[:4], sent_starts=[True, False, True, False])
    Constraints(doc).fix(0, 3)
    with pytest.raises(ValueError, match="sentence boundary"):
        nlp(doc)


def test_constraints_reach_other_processes_and_touch_only_their_doc(nlp):
    docs = [one_sentence(nlp, WORDS) for _ in range(2)]
    Constraints(docs[1]).fix(2, 8)
    free, bound = nlp.pipe(docs, n_process=2)
    assert bound[2].head.i == 8
    assert arcs(free) == arcs(nlp(one_sentence(nlp, WORDS)))


def test_a_parser_that_cannot_honour_them_says_so():
    with pytest.raises(ValueError, match="cannot honour"):
        parse(trained("swap"), lambda rules, _: rules.fix(0, 1))
    assert parse(trained("swap"), lambda rules, _: rules.fix(0, 1).clear()).user_data == {}


@pytest.mark.parametrize("key", [key for key in ABLE_KEYS if key != "dlm"])  # Its search is a beam.
def test_the_tree_is_the_best_of_all_that_obey(key):
    unpruned = {"prune_threshold": 0.0} if key not in ("biaffine", "neural") else {}
    nlp, random = reconfigured(key, **unpruned), np.random.default_rng(0)
    parser = nlp.get_pipe("parser")
    trees, _ = parser._find_trees(parser._lay_out([nlp(one_sentence(nlp, WORDS[:5]))]), 625)
    exists = np.isfinite(trees.scores[0])
    heads, scores = trees.heads[exists] - 1, trees.scores[0, exists]
    heads = np.where(heads < 0, np.arange(5), heads)
    assert len(heads) in (143, 625)
    for _ in range(25):
        (child, head, other, banned), start = random.integers(5, size=4), random.integers(4)
        inside = np.isin(np.arange(5), [start, start + 1])
        under = inside[heads] & (heads != np.arange(5))
        obeys = (heads[:, child] == head) & (heads[:, other] != banned)
        obeys &= (under[:, inside].sum(axis=1) == 1) & ~under[:, ~inside].any(axis=1)
        doc = one_sentence(nlp, WORDS[:5])
        Constraints(doc).fix(child, head).forbid(other, banned).subtree(doc[start : start + 2])
        if obeys.any():
            found = (heads == [token.head.i for token in nlp(doc)]).all(axis=1)
            assert scores[found & obeys] == pytest.approx([scores[obeys].max()], abs=1e-3)
        else:
            with pytest.raises(ValueError, match="No tree obeys"):
                nlp(doc)


@pytest.mark.filterwarnings("ignore:Sentences of more")
@pytest.mark.parametrize("key", ["graph", "neural"])
def test_the_arc_that_joins_two_pieces_obeys_too(key):
    nlp = reconfigured(key, max_length=5)
    [joint] = [token for token in parse(nlp, lambda *_: None)[5:] if token.head.i < 5]
    assert parse(nlp, lambda rules, _: rules.forbid(joint.i, joint.head.i))[joint.i].head.i >= 5
    assert parse(nlp, lambda rules, _: rules.forbid(joint.i, label="dep"))[joint.i].dep_ != "dep"
    with pytest.raises(ValueError, match="cannot keep subtree.*max_length"):
        parse(nlp, lambda rules, doc: rules.subtree(doc[:5]))


def test_a_harmless_constraint_leaves_the_scorer_in_the_pruning():
    nlp = reconfigured("graph", arc_scorer="net", arc_weight=4.0, prune_threshold=0.5)
    nlp.add_pipe("parser", "net", source=trained("neural"), first=True)
    nlp.disable_pipe("net")
    for seed in range(10):
        words = np.random.default_rng(seed).permutation(WORDS).tolist()
        free = parse(nlp, lambda *_: None, words)
        bound = parse(nlp, lambda rules, _, doc=free: rules.fix(0, doc[0].head.i), words)
        scores = [nlp.get_pipe("parser").nbest(doc, 1)[0].score for doc in (free, bound)]
        assert scores[1] == pytest.approx(scores[0], abs=1e-3)
