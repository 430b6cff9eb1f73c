import numpy as np
import pytest
import spacy
from small_parsers import PARSERS, SMALL
from support import (
    TEXTS,
    all_trees,
    arcs,
    build,
    demo_examples,
    fit,
    is_projective,
    one_sentence,
    reconfigured,
    trained,
)

MEMBERS = [name for name, _, _ in PARSERS["ensemble"][:-1]]
PARSER_NAMES = [*MEMBERS, "parser"]
# Nonsense, so that the members disagree.
JUMBLES = [text.split() for text in ("door left to the and", "opened it with who .", "a of we ran")]


def parse_with(nlp, name, doc):
    return nlp(doc, disable=[other for other in PARSER_NAMES if other != name])


@pytest.mark.parametrize("projective", [False, True])
def test_the_tree_has_the_most_votes_of_all_trees(projective):
    weights = [1.0, 1.3, 1.7]
    nlp = reconfigured("ensemble", weights=weights, projective=projective)
    disputed = 0
    for words in JUMBLES:
        *ballots, chosen = (
            np.array([0 if t.head == t else t.head.i + 1 for t in doc])
            for doc in (parse_with(nlp, name, one_sentence(nlp, words)) for name in PARSER_NAMES)
        )
        disputed += len({tuple(ballot) for ballot in ballots}) > 1
        trees = [tree for tree in all_trees(len(words)) if is_projective(tree) or not projective]
        votes = {tree: weights @ (np.array(ballots) == tree).sum(axis=1) for tree in trees}
        assert votes[tuple(chosen)] == pytest.approx(max(votes.values()))
    assert disputed


@pytest.mark.parametrize("member", ["swap", "biaffine"])
def test_a_member_with_the_only_vote_decides_heads_and_labels(member):
    nlp = reconfigured("ensemble", weights=[float(name == member) for name in MEMBERS])
    for text in [*TEXTS, *map(" ".join, JUMBLES)]:
        assert arcs(parse_with(nlp, "parser", text)) == arcs(parse_with(nlp, member, text))


def test_training_teaches_it_to_ignore_a_majority_that_is_wrong():
    nlp = build([(name, "depalgos_swap", {"model": SMALL}) for name in ("poor", "twin", "good")])
    examples = demo_examples(nlp, keep_tags=True)
    nlp.initialize(lambda: examples)
    nlp.get_pipe("good").from_bytes(trained("swap").get_pipe("parser").to_bytes())
    ensemble = nlp.add_pipe("depalgos_ensemble")
    ensemble.initialize(lambda: examples)
    nlp.select_pipes(enable="depalgos_ensemble")
    held_out = demo_examples(nlp, "dev", keep_tags=True)
    assert nlp.evaluate(held_out)["dep_las"] < 0.4
    ensemble.update(held_out)
    assert nlp.evaluate(held_out)["dep_las"] > 0.65


@pytest.mark.filterwarnings("ignore:The confidence")
def test_confidence_rises_with_agreement():
    nlp = reconfigured("ensemble", weights=[1.0, 1.0, 1.0], confidence=True)
    for words in JUMBLES:
        *parses, doc = (parse_with(nlp, name, one_sentence(nlp, words)) for name in PARSER_NAMES)
        for token in doc:
            heads = [parse[token.i].head.i for parse in parses]
            votes = np.bincount(heads, minlength=len(doc) + 1)
            share = np.exp(votes[token.head.i]) / np.exp(votes).sum()
            assert token._.head_confidence == pytest.approx(share, abs=1e-4)


def test_disabled_members_vote_and_are_saved_but_excluded_ones_are_missed(tmp_path):
    nlp = reconfigured("ensemble")
    nlp.select_pipes(disable=MEMBERS)
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert loaded.pipe_names == ["senter", "tagger", "parser"]
    assert list(map(arcs, loaded.pipe(TEXTS))) == list(map(arcs, trained("ensemble").pipe(TEXTS)))
    loaded.remove_pipe("swap")
    with pytest.raises(ValueError, match="do not exclude it"):
        loaded(TEXTS[0])


@pytest.mark.parametrize(
    "config, message",
    [
        ({"members": []}, "`members` of 'parser' must name"),
        ({"members": ["tagger"]}, "`members` of 'parser' must name"),
        ({"members": ["parser"]}, "`members` of 'parser' must name"),
        ({"members": ["swap", "swap"]}, "each once"),
        ({"weights": [1.0, 1.0]}, "one number for each"),
        ({"weights": [0.0]}, "not all of them 0"),
        ({"weights": [-1.0]}, "from 0 to"),
    ],
)
def test_bad_settings_say_what_is_wrong(config, message):
    with pytest.raises(ValueError, match=message):
        nlp = build([PARSERS["ensemble"][0], ("parser", "depalgos_ensemble", config)])
        fit(nlp, demo_examples(nlp, keep_tags=True)[:1], epochs=0)
