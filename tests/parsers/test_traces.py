"""Traces: each is the real decoder's way to its tree."""

import warnings
from functools import cache

import numpy as np
import pytest
from small_parsers import PARSERS
from stacked_parsers import stacked_folder
from support import arcs, demo_examples, one_sentence, random_tree, reconfigured, trained

import spacy_depalgos
from spacy_depalgos import Constraints
from spacy_depalgos._catalog.algorithms import ALGORITHMS

LINEAR = [key for key in PARSERS if key not in ("biaffine", "neural", "ensemble")]
VARIANTS = {
    "rescoring": ("dlm", {"decoding": "rescoring"}),
    "out_of_nodes": ("astar", {"heuristic": "local", "node_budget": 30}),
    "several_roots": ("astar_generative", {"several_roots": True, "root_penalty": 0.0}),
}
each_parser = pytest.mark.parametrize("key", [*LINEAR, *VARIANTS, *(f"on:{a}" for a in ALGORITHMS)])
WORDS = ["The", "old", "dog", "chased", "a", "cat", "into", "the", "garden", "."]


@cache
def pipeline(key):
    if key.startswith("on:"):
        return spacy_depalgos.load(stacked_folder(), algorithm=key[3:])
    return reconfigured(VARIANTS[key][0], **VARIANTS[key][1]) if key in VARIANTS else trained(key)


def random_sentences(nlp, seed, count=25):
    random = np.random.default_rng(seed)
    forms = [token.text for example in demo_examples(nlp, "dev") for token in example.reference]
    for length in random.integers(1, 13, size=count).tolist():
        yield nlp(one_sentence(nlp, random.choice(forms, length).tolist()))


def heads_of(doc):
    return [0 if token.head == token else token.head.i + 1 for token in doc]


def trace_of(key, gold=None):
    nlp = pipeline(key)
    return nlp.get_pipe("parser").trace(nlp(one_sentence(nlp, WORDS)), gold)


@each_parser
def test_replaying_a_trace_gives_the_parsers_own_tree(key):
    for doc in random_sentences(pipeline(key), 0):
        before = arcs(doc)
        trace = pipeline(key).get_pipe("parser").trace(doc)
        assert trace.replay() == trace.heads == heads_of(doc) and arcs(doc) == before
        assert trace.labels == [token.dep_ for token in doc]


@each_parser
def test_the_oracle_builds_any_tree_and_the_parser_leaves_it_where_it_goes_wrong(key):
    random, parser = np.random.default_rng(1), pipeline(key).get_pipe("parser")
    for doc in random_sentences(pipeline(key), 1, 15):
        gold = random_tree(random, len(doc)).tolist()
        trace = parser.trace(doc, gold)
        assert trace.oracle.replay() == gold
        searched = [
            max(i for i, step in enumerate(each.steps) if step.stage == "search")
            for each in (trace, trace.oracle)
        ]
        right = trace.oracle.replay(searched[1])
        if trace.replay(searched[0]) != right:
            assert trace.departure is not None
            previous = trace.steps[trace.departure].previous
            if (last := trace.departure - 1 if previous is None else previous) >= 0:
                assert all(head in (None, own) for head, own in zip(trace.replay(last), right))


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_right_parse_does_not_leave_the_oracle(algorithm):
    nlp = spacy_depalgos.load("en_neural", algorithm=algorithm)
    trace = nlp.get_pipe("parser").trace(nlp("The old dog slept."), [3, 3, 4, 0, 4])
    assert trace.departure is None and str(trace).endswith("takes the oracle's steps.")


def test_a_greedy_step_beats_its_rivals():
    steps = trace_of("on:swap").steps
    assert all(step.score >= score for step in steps for _, score in step.rivals)
    assert steps[2].state == {"stack": (0, 1, 2), "buffer": tuple(range(3, 11))}
    assert {steps[2].action, *dict(steps[2].rivals)} == {"SHIFT", "LEFT-ARC", "RIGHT-ARC", "SWAP"}


def test_the_oracle_swaps_for_a_crossing_arc():
    crossing = [3, 3, 4, 0, 6, 4, 9, 9, 3, 4]
    assert "SWAP" in [step.action for step in trace_of("swap", crossing).oracle.steps]
    assert trace_of("topdown", crossing).oracle.steps[-1].action == "restore"


def test_step_back_has_three_stages_and_steps_back():
    steps = trace_of("on:stepback").steps
    assert [*dict.fromkeys(s.stage for s in steps)][:3] == [
        "neighbour stage",
        "root stage",
        "search",
    ]
    back = next(index for index, step in enumerate(steps) if step.action == "step back")
    assert steps[back].state["focus"] == steps[back - 1].state["before"][-1:]


@pytest.mark.parametrize("key", ["on:topdown", "on:graph", "on:dlm"])
def test_the_last_score_is_that_of_the_best_tree(key):
    nlp, last = pipeline(key), [step for step in trace_of(key).steps if step.stage == "search"][-1]
    [best] = nlp.get_pipe("parser").nbest(nlp(one_sentence(nlp, WORDS)), 1)
    assert last.score == pytest.approx(best.score, abs=1e-4)


def test_each_word_has_an_event_with_its_classes():
    events = [step.state for step in trace_of("dlm").steps if step.stage == "events"]
    assert [event["child"] for event in events] == [(word,) for word in range(1, 11)]
    assert events[0]["earlier"] == (2,) and any("top" in event["head_tag"] for event in events)


def test_a_star_takes_its_states_by_rising_cost():
    nlp = reconfigured("astar_generative", heuristic="local")
    steps = nlp.get_pipe("parser").trace(nlp("The dog chased a cat.")).steps
    totals = [step.state["cost"] + step.state["heuristic"] for step in steps if step.state]
    assert len(totals) > 6 and totals == sorted(totals)


def test_rejected_trees_and_constraints_are_in_the_trace():
    rule = {"@misc": "spacy_depalgos.RejectChildless.v1", "words": ["The"]}
    nlp = reconfigured("astar", rejection_rules={"leaf": rule})
    trace = nlp.get_pipe("parser").trace(doc := nlp("The dog slept."))
    assert "reject" in [step.action for step in trace.steps] and trace.heads == heads_of(doc)
    nlp = pipeline("on:graph")
    Constraints(doc := nlp("The dog slept.")).fix(0, head=2)
    assert nlp.get_pipe("parser").trace(doc).heads[0] == 3


def test_whitespace_is_left_out_and_bad_input_is_refused():
    nlp = pipeline("on:swap")
    parser = nlp.get_pipe("parser")
    assert parser.trace(nlp("It rained. The  dog slept.")[3:]).words == ["The", "dog", "slept", "."]
    for doc in (nlp(" "), nlp.make_doc("dog " * 151)):
        with pytest.raises(ValueError, match="1 to 150 words"), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            parser.trace(doc)
    for gold in ([2, 0], [2, 1, 0], [0, 0, 1]):
        with pytest.raises(ValueError, match="`gold` must give the heads of the 3 words"):
            parser.trace(nlp("The dog slept"), gold)
