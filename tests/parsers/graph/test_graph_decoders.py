"""The charts, the pruner and the learner against enumeration of all trees."""

from functools import cache

import numpy as np
import pytest
import random_models
from support import all_trees

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._parsers.dlm import events as dlm
from spacy_depalgos._parsers.graph import arcs
from spacy_depalgos._parsers.graph import decoder as graph
from spacy_depalgos._parsers.graph.model import ARC_TABLES, Search, build_graph_model
from spacy_depalgos._parsers.search import eisner, marginals

COLUMNS = Columns(["POS"], ["POS"])
SIBLING_TABLES = (*ARC_TABLES, "sibling", "half")
ALL_TABLES = (*SIBLING_TABLES, "grandchild", "tri_sibling")
LEVELS = [("word", 1), ("word", 2), ("word", 3), ("word", 4), ("child_tag", 2)]
# Above the 3,876 projective trees of seven words.
WIDE = 4000


@cache
def projective_trees(length):
    return np.array(random_models.projective_trees(length), dtype=np.int32)


def random_words(length, rng):
    return rng.integers(1, 4, (length, COLUMNS.count)).astype(np.uint32) * np.uint32(0x3B9ACA07)


def random_model(rng, scale=0.01):
    model = build_graph_model(table_bits=14)
    model.allocate(dict.fromkeys([*ALL_TABLES, "dlm"], 1), COLUMNS)
    for name in [*ALL_TABLES, "dlm"]:
        table = model.tables[name]
        table.set_param("W", rng.integers(-99, 99, table.get_param("W").size).astype(np.int8))
        table.set_param("scale", np.float32([scale]))
    return model


def repeated(words, times):
    return Batch(np.tile(words, (times, 1)), np.arange(times + 1) * len(words))


def random_dlm(words, rng):
    trees = projective_trees(len(words))
    trees = trees[rng.integers(0, len(trees), 5)]
    keys = np.unique(dlm.list_events(repeated(words, 5), trees.ravel(), LEVELS))
    buckets = dlm.Buckets(np.zeros(2 * len(keys), dtype=np.uint32), LEVELS)
    buckets.insert(keys, rng.integers(1, 4, len(keys)).astype(np.uint32))
    return buckets


def score_all(tables, words, search):
    trees = projective_trees(len(words))
    return graph.score_trees(tables, repeated(words, len(trees)), trees.ravel(), search)


def assert_lists_the_best(found, trees, scores, k):
    count = min(k, len(trees))
    assert found.scores[0, :count] == pytest.approx(np.sort(scores)[::-1][:count], abs=1e-4)
    assert np.isneginf(found.scores[0, count:]).all()
    score_of = dict(zip(map(tuple, trees.tolist()), scores))
    listed = list(map(tuple, found.heads[:count].tolist()))
    assert len(set(listed)) == count
    assert [score_of[tree] for tree in listed] == pytest.approx(found.scores[0, :count], abs=1e-4)


def test_the_enumeration_has_the_known_size():
    assert [len(projective_trees(n)) for n in range(1, 8)] == [1, 2, 7, 30, 143, 728, 3876]


@pytest.mark.parametrize("length", range(1, 8))
@pytest.mark.parametrize("ties", [False, True])
def test_eisner_lists_the_best_trees_of_a_matrix(length, ties):
    rng, trees = np.random.default_rng(length), projective_trees(length)
    for k in (1, 5, 200, WIDE if length < 7 else 1000):
        matrix = rng.normal(size=(length + 1, length + 1))
        matrix = np.rint(matrix) if ties else matrix
        batch = Batch(random_words(length, rng), [0, length], [matrix])
        found = eisner.decode(batch, k)
        assert_lists_the_best(found, trees, matrix[trees, np.arange(1, length + 1)].sum(axis=1), k)
        assert (found.heads[0] == eisner.decode(batch, 1).heads[0]).all()


@pytest.mark.parametrize("length", range(1, 8))
def test_marginals_equal_sums_over_trees(length):
    trees, words = projective_trees(length), np.arange(1, length + 1)
    weights = np.random.default_rng(length).random((length + 1, length + 1))
    weights[:, 0] = 0
    np.fill_diagonal(weights, 0)
    masses = weights[trees, words].prod(axis=1)
    expected = np.zeros_like(weights)
    np.add.at(expected, (trees, words), (masses / masses.sum())[:, None])
    assert marginals.arc_probabilities(weights) == pytest.approx(expected)


@pytest.mark.parametrize("length", range(1, 8))
@pytest.mark.parametrize("threshold", [0, 0.1, 1])
@pytest.mark.parametrize("order, names", [(1, ARC_TABLES), (2, SIBLING_TABLES)])
def test_exact_charts_list_the_best_trees(length, threshold, order, names):
    rng = np.random.default_rng(length)
    tables, words = random_model(rng).open(*names), random_words(length, rng)
    search = Search(order, prune_threshold=threshold)
    scores = score_all(tables, words, search)
    for k in (1, 300):
        found = graph.parse(tables, repeated(words, 1), k, search)
        assert_lists_the_best(found, projective_trees(length), scores, k)


@pytest.mark.parametrize("length", range(1, 8))
@pytest.mark.parametrize("rescoring", [False, True])
@pytest.mark.parametrize(
    "order, names", [(1, ARC_TABLES), (2, SIBLING_TABLES), (1, ALL_TABLES), (2, ALL_TABLES)]
)
def test_a_wide_beam_with_the_dlm_is_exact(length, rescoring, order, names):
    rng = np.random.default_rng(length)
    tables, words = random_model(rng).open(*names, "dlm"), random_words(length, rng)
    search = Search(order, True, 0, WIDE, random_dlm(words, rng), rescoring)
    scores = score_all(tables, words, search)
    found = graph.parse(tables, repeated(words, 1), 20, search)
    assert_lists_the_best(found, projective_trees(length), scores, 20)


def test_rescoring_reorders_the_baselines_list():
    rng = np.random.default_rng(0)
    tables, words = random_model(rng, 0.05).open(*ARC_TABLES, "dlm"), random_words(7, rng)
    search = Search(1, True, 0, 8, random_dlm(words, rng), True)
    rescored = graph.parse(tables, repeated(words, 1), 8, search).heads.tolist()
    baseline = graph.parse(tables, repeated(words, 1), 8, Search(1, True, 0)).heads.tolist()
    assert rescored != baseline and sorted(rescored) == sorted(baseline)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("width", [1, 3])
def test_a_narrow_beam_reports_true_scores(order, width):
    rng = np.random.default_rng(width)
    tables = random_model(rng).open(*ALL_TABLES, "dlm")
    batch = Batch(random_words(100, rng), [0, 12, 40, 100])
    search = Search(order, True, 0.01, width, random_dlm(batch.words[:6], rng))
    found = graph.parse(tables, batch, width, search)
    for heads, scores in zip(found.heads, found.scores.T):
        assert graph.score_trees(tables, batch, heads, search) == pytest.approx(scores, abs=1e-3)


def test_crossing_arcs_get_the_best_of_all_trees():
    rng = np.random.default_rng(0)
    tables, batch = random_model(rng).open(*ARC_TABLES), repeated(random_words(5, rng), 1)
    trees = np.array(all_trees(5))
    [(matrix, _)] = arcs.score_arcs(tables, batch, 0.01, False)
    found = graph.parse(tables, batch, 50, Search(1, False, 0.01))
    assert_lists_the_best(found, trees, matrix[trees, np.arange(1, 6)].sum(axis=1), 50)


def test_a_mira_step_gives_the_gold_tree_exactly_its_margin():
    words = np.random.default_rng(0).integers(1 << 32, size=(2, COLUMNS.count), dtype=np.uint32)
    # A first pass that learned would move the markers, and so the features.
    model, batch = build_graph_model(18, templates={"pruner": []}), repeated(words, 1)
    model.allocate(dict.fromkeys(SIBLING_TABLES, 1), COLUMNS)
    gold, rival, search = np.int32([2, 0]), np.int32([0, 1]), Search(2, prune_threshold=0)
    with model.learning(dropout=0, rate=1, adaptive=False) as tables:
        assert graph.train(tables, batch, gold, search) == 2
        scores = [graph.score_trees(tables, batch, heads, search)[0] for heads in (gold, rival)]
    assert scores[0] - scores[1] == pytest.approx(2, abs=1e-4)


def test_a_long_sentence_gets_a_tree_with_its_true_score():
    rng = np.random.default_rng(0)
    tables, batch = random_model(rng, 0.1).open(*ARC_TABLES), repeated(random_words(200, rng), 1)
    found = graph.parse(tables, batch, 1, Search())
    score = graph.score_trees(tables, batch, found.heads[0], Search())
    assert score == pytest.approx(found.scores[0])


def test_weights_stand_in_for_marginals_that_underflow():
    weights = np.full((5, 5), 1e-100)
    assert (marginals.arc_probabilities(weights) == weights).all()


def test_rescoring_trains_the_baseline_as_if_it_were_alone():
    rng = np.random.default_rng(0)
    words, trees = random_words(6, rng), projective_trees(6)[[5, 300, 5, 700]]
    models = []
    for buckets in (None, random_dlm(words, rng)):
        models.append(build_graph_model(table_bits=14))
        models[-1].allocate(dict.fromkeys([*ARC_TABLES, "dlm"], 1), COLUMNS)
        search = Search(1, True, 0, 8, buckets, True)
        with models[-1].learning(dropout=0, adaptive=False) as tables:
            graph.train(tables, repeated(words, 4), trees.ravel(), search)
    alone, rescoring = (model.tables for model in models)
    assert (alone["arc"].get_param("W") == rescoring["arc"].get_param("W")).all()
    assert rescoring["dlm"].get_param("W").any() and not alone["dlm"].get_param("W").any()
