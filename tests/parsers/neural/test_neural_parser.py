from dataclasses import replace
from threading import Event, Thread, current_thread

import numpy as np
import pytest
import spacy
from small_parsers import SMALL, SMALL_NEURAL
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import fix_random_seed
from support import TEXTS, arcs, assert_trees, build, demo_examples, fit, reconfigured, trained
from thinc.api import set_dropout_rate

import spacy_depalgos
from spacy_depalgos import Constraints
from spacy_depalgos._network import network
from spacy_depalgos._network.inference import Inference
from spacy_depalgos._network.kernels.products import KERNELS
from spacy_depalgos._network.kernels.word_scorer import best_classes
from spacy_depalgos._network.optimizers.shampoo import create_shampoo
from spacy_depalgos._parsers.biaffine.parser import BiaffineParser


@pytest.mark.parametrize("kernels", KERNELS)
def test_compiled_inference_agrees_with_the_numpy_forward_pass(kernels):
    nlp = reconfigured("neural")
    parser, docs = nlp.get_pipe("parser"), list(nlp.pipe(TEXTS))
    parser.network._packed.latest = parser.network.version, Inference(parser.model, 16, kernels)
    layout = parser._lay_out(docs)
    compiled, expected = parser._run_network(layout), BiaffineParser._run_network(parser, layout)
    for ours, theirs in zip(compiled.arcs, expected.arcs, strict=True):
        np.testing.assert_allclose(ours, theirs, atol=0.03)
    heads = np.random.default_rng(0).integers(0, layout.lengths.repeat(layout.lengths) + 1)
    labels = parser.network.labels.score(expected.labels, heads, layout.lengths)
    np.testing.assert_allclose(compiled.label_scores(heads), labels, atol=0.03)
    set_dropout_rate(parser.model, 0.0)
    parser.model.get_ref("tok2vec").attrs["feature_dropout"] = 0.0
    tags = parser.model(parser.network.words(layout), True)[0].words["tagger"]
    assert (parser._find_tags(layout) == best_classes(parser._tags.classes, tags)).mean() > 0.97


def test_eight_bits_change_the_scores_a_little_and_alike_in_every_kernel():
    parser, docs = reconfigured("neural").get_pipe("parser"), list(trained("neural").pipe(TEXTS))

    def scores(precision, kernels):
        packed = Inference(parser.model, precision, kernels)
        parser.network._packed.latest = parser.network.version, packed
        return np.concatenate(parser._run_network(parser._lay_out(docs)).arcs, axis=None)

    first, *others = (scores(8, kernels) for kernels in KERNELS)
    assert all(np.array_equal(first, other) for other in others)
    assert 0 < abs(np.exp(first) - np.exp(scores(16, None))).max() < 0.05
    narrow = reconfigured("neural", precision=8).get_pipe("parser")
    found = narrow._run_network(narrow._lay_out(docs)).arcs
    assert np.array_equal(np.concatenate(found, axis=None), first)


def test_it_tags_by_itself():
    nlp = trained("neural")
    with nlp.select_pipes(disable=["tagger"]):
        scores = nlp.evaluate(demo_examples(nlp))
        assert nlp("The  cat")[1].pos_ == "SPACE"
    assert min(scores["tag_acc"], scores["pos_acc"], scores["morph_acc"]) > 0.7


def test_it_obeys_constraints():
    nlp = trained("neural")
    doc = nlp.make_doc("The baker left a parcel")
    Constraints(doc).fix(4, 0, label="obj")
    assert arcs(nlp(doc))[4] == (0, "obj")


@pytest.mark.parametrize("factory, config", [("graph", {"arc_scorer": "net"}), ("ensemble", {})])
def test_it_serves_other_parsers(factory, config):
    config = {**config, "model": SMALL} if config else config
    nlp = build([("net", "depalgos_neural", {"model": SMALL_NEURAL})])
    nlp.add_pipe(f"depalgos_{factory}", "parser", config=config)
    fit(nlp, demo_examples(nlp, keep_tags=True), epochs=1)
    nlp.get_pipe("net").from_bytes(trained("neural").get_pipe("parser").to_bytes())
    nlp.disable_pipe("net")
    assert nlp.evaluate(demo_examples(nlp))["dep_uas"] > 0.65


def test_a_treebank_without_tags_gives_trees_and_no_tags():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_neural", config={"model": SMALL_NEURAL})
    gold = Doc(nlp.vocab, ["Dogs", "bark"], heads=[1, 1], deps=["nsubj", "ROOT"])
    doc = fit(nlp, [spacy.training.Example(nlp.make_doc("Dogs bark"), gold)], 1)("Cats purr")
    assert_trees(doc)
    assert not doc.has_annotation("POS")


def test_a_linear_parser_can_take_its_labels():
    nlp = reconfigured("swap", arc_scorer="net", arc_weight=0.0, label_weight=1000.0)
    net = nlp.add_pipe("parser", "net", source=trained("neural"), first=True)
    nlp.disable_pipe("net")
    nlp.get_pipe("parser").learn_rules([])
    layout = nlp.get_pipe("parser")._lay_out([doc := nlp(TEXTS[2])])
    heads = np.array([0 if t.head == t else t.head.i + 1 for t in doc], dtype=np.int32)
    classes = net._label(layout, None, heads, None).classes
    assert [token.dep_ for token in doc] == [net._relations.labels[index] for index in classes]
    assert arcs(doc) != arcs(trained("swap")(TEXTS[2]))


def test_threads_leave_no_rounded_weights_in_a_network_that_was_not_reloaded(monkeypatch):
    tok2vec = {"@architectures": "spacy_depalgos.AffixEmbed.v1", "width": 16, "attrs": ["POS"]}
    nlp = build([("parser", "depalgos_neural", {"model": {**SMALL_NEURAL, "tok2vec": tok2vec}})])
    fit(nlp, demo_examples(nlp, keep_tags=True), epochs=1)
    table = nlp.get_pipe("parser").model.get_ref("tok2vec")
    before, second_is_in, first_is_out = table.get_param("E").copy(), Event(), Event()

    def embed(*arguments, embed=network.word_vectors):
        """The second thread comes in after the first, if it can, and goes out after it."""
        if current_thread() is second:
            second_is_in.set()
            first_is_out.wait()
        else:
            second.start()
            second_is_in.wait(0.3)
        return embed(*arguments)

    second = Thread(target=nlp, args=[TEXTS[0]])
    monkeypatch.setattr(network, "word_vectors", embed)
    nlp(TEXTS[1])
    first_is_out.set()
    second.join()
    assert second_is_in.is_set() and (table.get_param("E") == before).all()


def test_a_second_network_has_an_equal_say_in_the_trees():
    nlp = spacy_depalgos.load("en_neural")
    small = nlp.add_pipe("depalgos_neural", "small", config={"model": SMALL_NEURAL})
    small.from_bytes(trained("neural").get_pipe("parser").to_bytes())
    alone = list(map(arcs, nlp.pipe(TEXTS)))
    layout = small._lay_out(list(nlp.pipe(TEXTS)))
    own, other = small._arc_biases(layout), nlp.get_pipe("parser")._arc_biases(layout)
    small.settings = replace(small.settings, arc_scorer="parser")
    for mean, *both in zip(small._arc_biases(layout), own, other, strict=True):
        expected = np.exp(sum(both) / 2)
        assert np.exp(mean) == pytest.approx(expected / expected.sum(axis=0), abs=1e-4)
    assert list(map(arcs, nlp.pipe(TEXTS))) != alone
    small.settings = replace(small.settings, arc_scorer="small")
    with pytest.raises(ValueError, match="must name a depalgos_biaffine"):
        nlp(TEXTS[0])


def test_one_network_follows_the_treebank_that_a_doc_names():
    fix_random_seed(0)
    nlp, names = spacy.blank("en"), ["det", "clf"]
    tok2vec = {"@architectures": "spacy_depalgos.TreebankEmbed.v1", "treebanks": names}
    tok2vec |= {"default": "clf", "tok2vec": {"@architectures": "spacy_depalgos.AffixEmbed.v1"}}
    nlp.add_pipe("depalgos_neural", config={"model": {**SMALL_NEURAL, "tok2vec": tok2vec}})

    def phrase(**user_data):
        return Doc(nlp.vocab, ["the", "dog"], user_data=user_data)

    examples = [
        Example.from_dict(phrase(depalgos_treebank=name), {"heads": [1, 1], "deps": [name, "ROOT"]})
        for name in names
    ]
    nlp.initialize(lambda: examples)
    optimizer = create_shampoo(0.03)
    for _ in range(60):
        nlp.update(examples, sgd=optimizer)
    assert [nlp(doc)[0].dep_ for doc in (phrase(depalgos_treebank="det"), phrase())] == names
