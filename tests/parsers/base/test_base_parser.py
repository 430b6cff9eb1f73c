"""Errors, gold data and company with spaCy's own components, tried through the swap parser."""

import numpy as np
import pytest
import spacy
from small_parsers import PARSERS, SMALL
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from support import (
    TEXTS,
    arcs,
    assert_trees,
    build,
    demo_examples,
    fit,
    random_tree,
    reconfigured,
    starts,
    trained,
)

from spacy_depalgos._docs.layout import Layout
from spacy_depalgos._parsers.trees.gold import Gold


def bare_parser(**config):
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_swap", "parser", config={"model": SMALL, **config})
    return nlp


def example(nlp, words, **gold):
    return Example.from_dict(Doc(nlp.vocab, words=words), {"words": words, **gold})


@pytest.mark.parametrize(
    "config, message",
    [
        ({"beam_width": 0}, "`beam_width` must be at least 1"),
        ({"oracle": "keen"}, "`oracle` must be one of"),
        ({"max_length": 10**6}, "`max_length` must be at most"),
        ({"model": {"table_bits": 40}}, "`table_bits` must be from"),
        ({"model": {"transition_templates": ["s9.word"]}}, "'s9.word' is unknown"),
        ({"model": {"transition_templates": ["s0.colour"]}}, "'colour' is not an attribute"),
        ({"model": {"transition_templates": ["s0[7].tag"]}}, "offset may be at most"),
    ],
)
def test_bad_settings_are_named(config, message):
    with pytest.raises(ValueError, match=message):
        bare_parser(**config)


def test_missing_tags_name_the_component_to_add():
    with pytest.raises(ValueError, match="reads TAG.*depalgos_tagger"):
        trained("swap")(TEXTS[0], disable=["tagger"])
    nlp = bare_parser()
    with pytest.raises(ValueError, match="no tags to train on"):
        nlp.initialize(lambda: demo_examples(nlp))
    nlp = build(PARSERS["swap"])
    with pytest.raises(ValueError, match="annotating_components"):
        fit(nlp, demo_examples(nlp))


def test_words_alone_are_enough_when_asked_for():
    nlp = bare_parser(attributes=[])
    examples = demo_examples(nlp)
    assert fit(nlp, examples).evaluate(examples)["dep_las"] > 0.8


def test_a_gold_cycle_is_quoted():
    nlp = bare_parser(attributes=[])
    cyclic = example(nlp, ["round", "and", "about"], heads=[1, 0, 2], deps=["a", "b", "ROOT"])
    with pytest.raises(ValueError, match="cycle.*round and about"):
        nlp.initialize(lambda: [cyclic])


def test_data_without_heads_is_refused_and_a_new_label_is_added():
    with pytest.raises(ValueError, match="no gold heads"):
        bare_parser().initialize()
    nlp = bare_parser(attributes=[])
    nlp.initialize(lambda: [example(nlp, ["a", "b"], heads=[1, 1], deps=["x", "ROOT"])])
    nlp.update([example(nlp, ["a", "b"], heads=[1, 1], deps=["y", "ROOT"])])
    assert nlp.pipeline[-1][1].labels == ("ROOT", "x", "y")


def test_gold_heads_move_to_other_tokens():
    vocab = spacy.blank("en").vocab
    doc = Doc(vocab, words=["I", " ", "cannot", "see", "it"])
    gold = {
        "words": ["I", "can", "not", "see", "it"],
        "heads": [3, 3, 3, 3, 3],
        "deps": ["nsubj", "aux", "advmod", "ROOT", "obj"],
    }
    assert Gold([Example.from_dict(doc, gold)], (), 100).heads.tolist() == [3, -1, 0, 3]


def test_partial_trees_teach_their_known_arcs():
    nlp = bare_parser()
    examples = demo_examples(nlp, keep_tags=True)
    random = np.random.default_rng(0)
    for item in examples:
        values = item.reference.to_array(["HEAD", "DEP"])
        values[random.random(len(values)) < 0.3] = 0
        item.reference.from_array(["HEAD", "DEP"], values)
    assert fit(nlp, examples).evaluate(demo_examples(nlp, keep_tags=True))["dep_las"] > 0.8


def test_the_treebank_s_root_relations_are_kept_beside_the_doc():
    nlp = bare_parser(attributes=[])
    examples = []
    for verb, relation in (("runs", "Pred"), ("oh", "ExD")):
        examples.append(example(nlp, ["it", verb], heads=[1, 1], deps=["Sb", "ROOT"]))
        examples[-1].reference.user_data["root_relations"] = [[1, relation]]
    fit(nlp, examples * 4)
    assert nlp("it oh")[1].dep_ == "ROOT"
    assert nlp("it oh").user_data["root_relations"] == [[1, "ExD"]]
    assert nlp("it runs").user_data["root_relations"] == [[1, "Pred"]]


@pytest.mark.parametrize("length", [4, 7, 30, 100])
def test_boundaries_survive_spacy_whatever_arcs_cross(length):
    vocab, random = spacy.blank("en").vocab, np.random.default_rng(length)
    changed = 0
    for _ in range(100):
        flags = [i % length == 0 for i in range(3 * length)]
        doc = Doc(vocab, words=["w"] * len(flags), sent_starts=flags)
        decoded = np.concatenate([random_tree(random, length) for _ in range(3)])
        heads = Layout([doc]).token_heads(decoded)
        own = np.arange(len(doc))
        changed += (heads != np.where(decoded, own // length * length + decoded - 1, own)).sum()
        parsed = Doc(vocab, words=["w"] * len(doc), heads=heads.tolist(), deps=["x"] * len(doc))
        (stored,) = DocBin(docs=[parsed]).get_docs(vocab)
        assert starts(parsed) == starts(stored) == [0, length, 2 * length]
    assert changed <= 300


def test_gold_sentences_come_from_trees_where_spacy_s_flags_are_wrong():
    nlp, random = spacy.blank("en"), np.random.default_rng(1)
    for _ in range(50):
        trees = [random_tree(random, 6) for _ in range(3)]
        heads = [6 * s + (h - 1 if h else i) for s, t in enumerate(trees) for i, h in enumerate(t)]
        gold = Gold([example(nlp, ["w"] * 18, heads=heads, deps=["x"] * 18)], (), 100)
        assert gold.heads.tolist() == np.concatenate(trees).tolist()


@pytest.mark.parametrize("splitter", ["sentencizer", "senter"])
def test_behind_spacy_s_own_components(splitter):
    nlp = spacy.blank("en")
    tiny = {"model": {"tok2vec": {"width": 32, "depth": 1, "embed_size": 300}}}
    for name in (splitter, "tagger"):
        nlp.add_pipe(name, config={} if name == splitter else tiny)
    nlp.add_pipe("morphologizer")
    nlp.add_pipe("depalgos_swap", "parser", config={"model": SMALL})
    examples = demo_examples(nlp)[:12]
    fit(nlp, examples, epochs=8, annotates=["tagger", "morphologizer"])
    assert nlp.get_pipe("parser")._columns.attributes == ("TAG", "POS", "MORPH")
    assert nlp.evaluate(examples)["dep_uas"] > 0.7
    assert_trees(nlp(TEXTS[0]))


def test_custom_templates_are_saved_with_the_weights():
    model = {**SMALL, "transition_templates": ["s0.tag s1.tag", "s0.word b0[-1].Number"]}
    nlp = build([("parser", "depalgos_swap", {"model": model})])
    fit(nlp, demo_examples(nlp, keep_tags=True))
    copy = reconfigured("swap").from_bytes(nlp.to_bytes())
    assert list(map(arcs, copy.pipe(TEXTS))) == list(map(arcs, nlp.pipe(TEXTS)))
    assert list(map(arcs, copy.pipe(TEXTS))) != list(map(arcs, trained("swap").pipe(TEXTS)))


def test_nbest_of_a_sentence_in_pieces_is_in_order():
    nlp = reconfigured("swap_beam", max_length=6)
    with pytest.warns(UserWarning, match="pieces"):
        doc = nlp(TEXTS[2])
        parses = nlp.get_pipe("parser").nbest(doc, 6)
    assert len({tuple(parse.heads) for parse in parses}) == 6
    assert [p.score for p in parses] == sorted((p.score for p in parses), reverse=True)
    with pytest.raises(ValueError, match="`k` must be"):
        nlp.get_pipe("parser").nbest(doc, 0)
