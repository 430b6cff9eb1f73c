import numpy as np
import pytest
import spacy
import srsly
from small_parsers import PARSERS, SMALL, SMALL_BIAFFINE
from spacy.tokens import Doc
from spacy.training import Example
from support import (
    ROOT,
    TEXTS,
    all_trees,
    arcs,
    assert_trees,
    build,
    demo_examples,
    fit,
    is_projective,
    one_sentence,
    reconfigured,
    trained,
)

from spacy_depalgos import Constraints
from spacy_depalgos._core import storage
from spacy_depalgos._training.data.sentence_corpus import create_sentence_corpus
from spacy_depalgos.treebank.docs import read_docs, write_docs

WORDS = ["The", "cat", "followed", "him", "."]
CNN = {
    "@architectures": "spacy.HashEmbedCNN.v2",
    "width": 32,
    "depth": 1,
    "embed_size": 200,
    "window_size": 1,
    "maxout_pieces": 2,
    "subword_features": True,
    "pretrained_vectors": False,
}
LINEAR_KEYS = [
    key
    for key, (*_, last) in PARSERS.items()
    if last[1].split("_")[1] not in ("biaffine", "neural", "ensemble")
]


def with_tok2vec(tok2vec):
    return {"model": {**SMALL_BIAFFINE, "lstm_depth": 0, "tok2vec": tok2vec}}


def count_runs(parser, monkeypatch):
    runs, predict = [], type(parser.model).predict

    def counted(model, inputs):
        runs.extend([inputs] * (model is parser.model))
        return predict(model, inputs)

    monkeypatch.setattr(type(parser.model), "predict", counted)
    return runs


def with_scorer(key, **settings):
    nlp = reconfigured(key, arc_scorer="neural", **settings)
    nlp.add_pipe("depalgos_biaffine", "neural", before="parser", config={"model": SMALL_BIAFFINE})
    nlp.get_pipe("neural").from_bytes(trained("biaffine").get_pipe("parser").to_bytes())
    return nlp


@pytest.mark.parametrize("projective", [False, True])
def test_nbest_equals_brute_force_over_the_log_probabilities(projective):
    nlp = reconfigured("biaffine", projective=projective)
    parser, doc = nlp.get_pipe("parser"), nlp(one_sentence(nlp, WORDS))
    parser.learn_rules([])  # which leave out the trees with crossing punctuation
    (scores,) = parser._score(parser._lay_out([doc])).arcs
    assert np.exp(scores[:, 1:]).sum(axis=0) == pytest.approx(1, abs=1e-4)
    trees = [tree for tree in all_trees(5) if is_projective(tree) or not projective]
    totals = sorted((scores[tree, range(1, 6)].sum() for tree in trees), reverse=True)
    assert [parse.score for parse in parser.nbest(doc, 40)] == pytest.approx(totals[:40])


@pytest.mark.parametrize("projective", [False, True])
def test_both_decoders_learn_a_crossing_arc(projective):
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_biaffine", config={"model": SMALL_BIAFFINE, "projective": projective})
    words = ["A", "man", "came", "who", "sang"]
    gold = {"heads": [1, 2, 2, 4, 1], "deps": ["det", "nsubj", "ROOT", "nsubj", "acl"]}
    fit(nlp, [Example.from_dict(one_sentence(nlp, words), gold)] * 2, epochs=60)
    assert arcs(nlp(one_sentence(nlp, words))) == list(zip(gold["heads"], gold["deps"]))


def test_a_listener_trains_the_shared_tok2vec_and_survives_saving(tmp_path):
    nlp = spacy.blank("en")
    tok2vec = nlp.add_pipe("tok2vec", config={"model": CNN})
    listener = {"@architectures": "spacy.Tok2VecListener.v1", "width": 32}
    parser = nlp.add_pipe("depalgos_biaffine", config=with_tok2vec(listener))
    examples = demo_examples(nlp)
    untrained = fit(nlp, examples, epochs=0).get_pipe("tok2vec").model.to_bytes()
    fit(nlp, examples, epochs=4)
    assert tok2vec.model.to_bytes() != untrained
    assert nlp.evaluate(examples)["dep_uas"] > 0.5
    nlp.to_disk(tmp_path)
    docs = list(spacy.load(tmp_path).pipe(["", *TEXTS]))
    assert list(map(arcs, docs)) == [arcs(nlp(text)) for text in ["", *TEXTS]]
    second = list(nlp(TEXTS[0]).sents)[1]
    assert parser.nbest(second, 2)[0].heads == [token.head.i for token in second]


def test_an_embedded_spacy_tok2vec_reads_static_vectors_and_tags():
    embed = {
        "@architectures": "spacy.MultiHashEmbed.v2",
        "width": 16,
        "attrs": ["NORM", "POS"],
        "rows": [200, 50],
        "include_static_vectors": True,
    }
    nlp = build([("parser", "depalgos_biaffine", with_tok2vec(embed))])
    nlp.vocab.set_vector("cat", np.ones(4, dtype=np.float32))
    fit(nlp, demo_examples(nlp, keep_tags=True), epochs=1)
    parser = nlp.get_pipe("parser")
    before = parser.nbest(nlp(one_sentence(nlp, WORDS)), 1)[0].score
    nlp.vocab.set_vector("cat", -np.ones(4, dtype=np.float32))
    assert parser.nbest(nlp(one_sentence(nlp, WORDS)), 1)[0].score != pytest.approx(before)
    with pytest.raises(ValueError, match="reads POS"):
        nlp("The cat slept.", disable=["tagger"])


def test_our_embedding_under_spacys_encoder_counts_all_the_training_words():
    embed = {"@architectures": "spacy_depalgos.AffixEmbed.v1", "width": 8}
    encode = {"@architectures": "spacy.MishWindowEncoder.v2", "width": 8, "window_size": 1}
    stacked = {
        "@architectures": "spacy.Tok2Vec.v2",
        "embed": embed,
        "encode": {**encode, "depth": 1},
    }
    nlp, sizes = spacy.blank("en"), []
    examples = demo_examples(nlp)
    for tok2vec in (embed, stacked):
        parser = nlp.create_pipe("depalgos_biaffine", config=with_tok2vec(tok2vec))
        parser.initialize(lambda: examples)
        sizes += [len(node.get_param("E")) for node in parser.model.walk() if node.has_param("E")]
    assert sizes[0] == sizes[1] > 100


def test_the_default_model_needs_no_tagger():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_biaffine")
    assert_trees(fit(nlp, demo_examples(nlp)[:2], epochs=1)(TEXTS[0]))


@pytest.mark.parametrize("key", LINEAR_KEYS)
def test_every_algorithm_can_be_led_by_the_neural_scores(key):
    texts = [example.text for example in demo_examples(trained(key), "dev")]

    def heads(nlp):
        return np.array([token.head.i for doc in nlp.pipe(texts) for token in doc])

    alone, neural = heads(trained(key)), heads(trained("biaffine"))
    assert (heads(with_scorer(key, arc_weight=5.0)) != neural).sum() < (alone != neural).sum()


def test_scores_are_computed_once_for_each_doc(monkeypatch):
    nlp = with_scorer("swap")
    runs = count_runs(nlp.get_pipe("neural"), monkeypatch)
    list(nlp.pipe(TEXTS, batch_size=3))
    assert [len(words.docs) for words in runs] == [3, 1]


def test_scores_are_computed_again_when_the_doc_or_the_weights_change(monkeypatch):
    nlp = reconfigured("biaffine")
    parser, doc = nlp.get_pipe("parser"), nlp(one_sentence(nlp, WORDS))
    runs = count_runs(parser, monkeypatch)
    Constraints(doc).fix(0, head=2)
    assert parser(doc)[0].head.i == 2 and not runs
    Constraints(doc).clear()
    assert parser(doc)[0].head.i == 1 and not runs
    doc[1].pos_ = "VERB"
    parser(doc)
    assert len(runs) == 1
    nlp.update(demo_examples(nlp, keep_tags=True)[:1])
    parser(doc)
    assert len(runs) == 2
    with nlp.use_params({(parser.model.id, "root"): parser.model.get_param("root") * 0}):
        parser(doc)
    parser(doc)
    assert len(runs) == 4


def test_a_scorer_that_reads_more_tags_than_its_parser_says_what_is_missing():
    swap = {"model": SMALL, "attributes": [], "arc_scorer": "neural"}
    nlp = build([("parser", "depalgos_swap", swap)])
    fit(nlp, demo_examples(nlp, keep_tags=True)[:2], epochs=1)
    nlp.add_pipe("depalgos_biaffine", "neural", config={"model": SMALL_BIAFFINE})
    nlp.get_pipe("neural").from_bytes(trained("biaffine").get_pipe("parser").to_bytes())
    with pytest.raises(ValueError, match="'neural' reads TAG"):
        nlp("The cat slept.", disable=["tagger", "neural"])


def test_a_model_that_lost_a_label_is_refused():
    saved = storage.unpack(trained("biaffine").get_pipe("parser").to_bytes())
    model = srsly.msgpack_loads(saved["model"])
    (place,) = (i for i, node in enumerate(model["nodes"]) if node["name"] == "label_query")
    model["params"][place]["output_weights"] = model["params"][place]["output_weights"][:, 17:]
    damaged = storage.pack({**saved, "model": srsly.msgpack_dumps(model)})
    with pytest.raises(ValueError, match="label_query weights do not fit"):
        build(PARSERS["biaffine"]).get_pipe("parser").from_bytes(damaged)


def test_the_sentence_corpus_joins_gold_trees_to_jackknifed_tags(tmp_path):
    nlp, path = spacy.blank("en"), ROOT / "assets" / "demo-ud-dev.conllu"
    docs = list(read_docs(path, nlp.vocab))
    expected = [[(t.text, t.tag_, t.head.i - s.start) for t in s] for d in docs for s in d.sents]
    for token in (token for doc in docs for token in doc):
        token.tag_ = "GUESS"
    write_docs(docs, tmp_path / "tags.spacy")
    examples = list(create_sentence_corpus(path, tmp_path / "tags.spacy")(nlp))
    assert [[(t.text, t.tag_, t.head.i) for t in e.reference] for e in examples] == expected
    assert {(t.tag_, t.dep_) for e in examples for t in e.predicted} == {("GUESS", "")}
    assert not next(create_sentence_corpus(path)(nlp)).predicted.has_annotation("TAG")
    for other in (docs[:-1], [Doc(nlp.vocab, words=["x"]), *docs[1:]]):
        write_docs(other, tmp_path / "other.spacy")
        with pytest.raises(ValueError, match="other.spacy does not hold the same Docs"):
            create_sentence_corpus(path, tmp_path / "other.spacy")(nlp)
