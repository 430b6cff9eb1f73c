"""The algorithms on a network's scores."""

import pickle
import warnings
from functools import cache

import numpy as np
import pytest
import spacy
from spacy.training import Example
from stacked_parsers import MAX_BYTES, stacked_folder
from support import (
    TEXTS,
    all_trees,
    arcs,
    assert_trees,
    blank_batch,
    demo_examples,
    fit,
    is_projective,
    is_tree,
    random_tree,
    trained,
)

import spacy_depalgos
from spacy_depalgos import Constraints
from spacy_depalgos._catalog.algorithms import ALGORITHMS
from spacy_depalgos._docs.soft_targets import read_soft_targets
from spacy_depalgos._network.network import Network
from spacy_depalgos._parsers.biaffine.parser import BiaffineParser
from spacy_depalgos._parsers.search import lifting
from spacy_depalgos._training.loop.scores import attachment_score

each_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
TEXT = "The old dog chased a cat into the garden."


def load(algorithm, **settings):
    config = {"components": {"parser": settings}}
    return spacy_depalgos.load(stacked_folder(), algorithm=algorithm, config=config)


def trees(nlp):
    return [arcs(doc) for doc in nlp.pipe(TEXTS)]


@cache
def without_weights(algorithm, **settings):
    nlp = spacy.load(stacked_folder())
    nlp.get_pipe("parser").added_weights = {}
    parser = nlp.add_pipe(f"depalgos_{algorithm}", config={"arc_scorer": "parser", **settings})
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*has no counts")
        parser._require_ready()
    return parser


def log_probabilities(scores):
    np.fill_diagonal(scores, -100)
    scores -= np.log(np.exp(scores).sum(axis=0))
    scores[:, 0] = 0
    return scores


def score_of(heads, scores):
    return scores[list(heads), np.arange(1, len(scores))].sum()


@each_algorithm
def test_the_network_runs_once_and_does_not_search(algorithm, monkeypatch):
    nlp, runs, run = load(algorithm), [], Network.run
    monkeypatch.setattr(Network, "run", lambda *given: runs.append(1) or run(*given))
    monkeypatch.setattr(BiaffineParser, "_decode", None)
    docs = list(nlp.pipe(TEXTS))
    assert len(runs) == 1 and nlp.pipe_names == ["senter", "tagger", "parser"]
    assert nlp.get_pipe_meta("parser").factory == f"depalgos_{algorithm}"
    assert docs[0].has_annotation("POS", require_complete=True)
    for doc in docs:
        assert_trees(doc)


@each_algorithm
def test_one_line_after_a_network_gives_the_same_parser(algorithm):
    nlp = spacy.load(stacked_folder())
    parser = nlp.add_pipe(f"depalgos_{algorithm}", config={"arc_scorer": "parser"})
    assert trees(nlp) == trees(load(algorithm))
    assert parser.labels == nlp.get_pipe("parser").labels != ()
    assert any(
        table.get_param("W").any() for table in parser.model.tables.values() if table.attrs["width"]
    )
    dev = demo_examples(nlp, "dev", keep_tags=True)
    assert attachment_score(parser, dev) > attachment_score(nlp.get_pipe("parser"), dev) - 3


def test_the_added_weights_keep_to_their_bytes():
    assert 0 < (stacked_folder() / "parser" / "algorithms").stat().st_size <= MAX_BYTES


def test_an_untrained_parser_names_the_way_without_training():
    nlp = spacy.blank("en")
    nlp.add_pipe("depalgos_astar")
    with pytest.raises(ValueError, match='untrained.*"arc_scorer": "parser"'):
        nlp(TEXT)


def test_a_wrong_name_and_a_pipeline_without_a_network_are_refused():
    with pytest.raises(ValueError, match="one of .*'astar'.*not 'a-star'"):
        load("a-star")
    with pytest.raises(ValueError, match="use en_neural"):
        spacy_depalgos.load("en", algorithm="swap")


@pytest.mark.parametrize("algorithm", ["stepback", "dlm"])
def test_it_is_saved_and_pickled_whole(algorithm, tmp_path):
    nlp = load(algorithm)
    nlp.to_disk(tmp_path)
    rebuilt = type(nlp).from_config(nlp.config).from_bytes(nlp.to_bytes())
    for copy in (spacy.load(tmp_path), rebuilt, pickle.loads(pickle.dumps(nlp))):
        assert trees(copy) == trees(nlp)
        assert copy.get_pipe("network").added_weights.keys() == set(ALGORITHMS)
    assert trees(spacy_depalgos.load(tmp_path, algorithm="swap")) == trees(load("swap"))


def test_a_network_that_begins_afresh_leaves_no_weights_behind(tmp_path):
    nlp = spacy.load(stacked_folder())
    nlp.to_disk(tmp_path)
    fit(nlp, demo_examples(nlp), 1).to_disk(tmp_path)
    assert spacy.load(tmp_path).get_pipe("parser").added_weights == {}


def test_a_damaged_file_of_weights_is_named(tmp_path):
    spacy.load(stacked_folder()).to_disk(tmp_path)
    file = tmp_path / "parser" / "algorithms"
    file.write_bytes(file.read_bytes()[:-9])
    with pytest.raises(ValueError, match="algorithms: it is truncated"):
        spacy.load(tmp_path)


def test_the_settings_of_parser_are_the_algorithms():
    nlp = load("swap", beam_width=8, n_threads=2)
    parses = nlp.get_pipe("parser").nbest(doc := nlp(TEXT), 3)
    assert len(parses) == 3 and parses[0].heads == [token.head.i for token in doc]
    assert nlp.get_pipe("network").settings.n_threads == 2


def test_other_fixed_settings_do_without_the_weights():
    assert_trees(load("graph", order=1)(TEXT))
    with pytest.warns(UserWarning, match="no counts"):
        assert_trees(load("dlm", dlm_order=2)(TEXT))


@pytest.mark.parametrize("algorithm", ["graph", "dlm", "astar"])
def test_constraints_are_kept(algorithm):
    nlp = load(algorithm)
    doc = nlp.make_doc(TEXT)
    Constraints(doc).fix(8, head=5, label="nmod")
    assert arcs(nlp(doc))[8] == (5, "nmod")


def test_as_a_teacher_it_gives_its_own_tree_a_share_of_the_networks_doubts():
    config = {"components": {"network": {"soft_targets": True}}}
    nlp = spacy_depalgos.load(stacked_folder(), algorithm="swap", config=config)
    doc = nlp("Saw with on man hill the telescope of that by reports door old paint.")
    doubts = {token: dict(heads) for token, (heads, _) in read_soft_targets(doc).items() if heads}
    assert doubts and all(shares[doc[token].head.i] >= 0.39 for token, shares in doubts.items())


def test_a_rejection_rule_leads_to_the_next_tree():
    assert not list(load("astar")(TEXT)[1].children)
    rule = {"@misc": "spacy_depalgos.RejectChildless.v1", "words": ["old"]}
    doc = load("astar", rejection_rules={"leaf": rule}, max_rejections=5000)(TEXT)
    assert list(doc[1].children) and doc[:]._.search_statistics["rejected"]


@each_algorithm
def test_confidence_is_the_networks_where_their_trees_agree(algorithm, tmp_path):
    nlp = spacy.load(stacked_folder(), config={"components.parser.confidence": True})
    nlp.get_pipe("parser").calibrate(demo_examples(nlp, "dev"))
    nlp.to_disk(tmp_path)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        own, stacked = (
            n("The dog slept.") for n in (nlp, spacy_depalgos.load(tmp_path, algorithm=algorithm))
        )
    assert arcs(own) == arcs(stacked)
    confidences = [[token._.head_confidence for token in doc] for doc in (own, stacked)]
    np.testing.assert_allclose(*confidences, atol=0.05)


def test_updates_reach_the_network_and_new_labels_the_algorithm():
    nlp = load("graph")
    gold = nlp("The dog slept.")
    gold[0].dep_ = "article"
    optimizer = nlp.resume_training()
    for _ in range(150):
        nlp.update([Example(nlp.make_doc(gold.text), gold)], sgd=optimizer, exclude=["senter"])
    assert nlp(gold.text)[0].dep_ == "article" and "article" in nlp.get_pipe("parser").labels


def test_initializing_gives_a_whole_linear_parser_again():
    nlp = spacy.load(stacked_folder())
    config = {"arc_scorer": "parser", "model": {"table_bits": 16}}
    parser = nlp.add_pipe("depalgos_graph", config=config)
    shapes = parser.model.shapes
    nlp(TEXT)
    assert parser.model.shapes != shapes
    parser.initialize(lambda: demo_examples(nlp, keep_tags=True), nlp=nlp)
    assert parser.model.shapes == shapes and parser.model.tables["pruner"].attrs["width"]


def test_a_biaffine_parser_is_a_network_too(tmp_path):
    trained("biaffine").to_disk(tmp_path)
    assert_trees(spacy_depalgos.load(tmp_path, algorithm="topdown")(TEXT))


def test_en_web_keeps_its_tags_and_entities():
    text = "Anna Schmidt flew from Berlin to Tokyo on Monday."
    own, stacked = (spacy_depalgos.load("en_web", algorithm=a)(text) for a in (None, "stepback"))
    assert own.to_json() == stacked.to_json() and len(own.ents) == 4


@pytest.mark.parametrize("algorithm", ["graph", "dlm", "astar", "topdown"])
def test_without_weights_the_search_finds_the_best_projective_tree(algorithm):
    wide = {"beam_width": 64, "prediction_size": 9} if algorithm == "topdown" else {}
    parser, random = without_weights(algorithm, prune_threshold=0, **wide), np.random.default_rng(0)
    for length in (1, 2, 3, 4, 5) * 6:
        scores = log_probabilities(2 * random.normal(size=(length + 1,) * 2))
        best = max(filter(is_projective, all_trees(length)), key=lambda t: score_of(t, scores))
        assert tuple(parser._decode(blank_batch([length], [scores]), 1).heads[0]) == best


@each_algorithm
def test_a_tree_that_the_network_is_sure_of_is_built(algorithm):
    parser, random = without_weights(algorithm), np.random.default_rng(1)
    for length in random.integers(1, 14, size=200).tolist():
        heads = lifting.lift(blank_batch([length]), random_tree(random, length))
        if algorithm == "swap" and length > 2:  # which can also give a leaf any head
            leaf = random.choice([word for word in range(1, length + 1) if word not in heads])
            heads[leaf - 1] = random.choice([word for word in range(1, length + 1) if word != leaf])
        scores = random.normal(size=(length + 1,) * 2)
        scores[heads, np.arange(1, length + 1)] += 14
        batch = blank_batch([length], [log_probabilities(scores)])
        assert parser._decode(batch, 1).heads[0].tolist() == heads.tolist()


def test_only_crossing_arcs_that_gain_enough_are_restored():
    random, moves = np.random.default_rng(2), 0
    for length in random.integers(2, 9, size=400).tolist():
        scores = log_probabilities(3 * random.normal(size=(length + 1,) * 2))
        batch = blank_batch([length], [scores])
        heads = lifting.lift(batch, random_tree(random, length))
        restored = lifting.restore_by_scores(batch, heads, 1.0)
        moved = np.flatnonzero(restored != heads)
        assert is_tree(restored.tolist())
        assert (scores[restored[moved], moved + 1] > scores[heads[moved], moved + 1] + 1).all()
        assert len(moved) != 1 or not is_projective(restored.tolist())
        assert (lifting.restore_by_scores(batch, heads, 1.0, np.ones(length, bool)) == heads).all()
        moves += len(moved)
    assert moves > 100


@pytest.mark.parametrize("algorithm", ["topdown", "graph", "dlm", "astar"])
def test_a_list_is_full_however_sure_the_network_is_and_begins_with_the_docs_tree(algorithm):
    wide = {"beam_width": 32} if algorithm in ("topdown", "dlm") else {}
    nlp = load(algorithm, prune_threshold=0.9, **wide)
    for sentence in (span for doc in nlp.pipe(TEXTS[:3]) for span in doc.sents):
        parses = nlp.get_pipe("parser").nbest(sentence, 4)
        assert len(parses) == 4 and parses[0].heads == [token.head.i for token in sentence]
        assert [p.score for p in parses] == sorted((p.score for p in parses), reverse=True)
