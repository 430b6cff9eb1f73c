import numpy as np
import pytest
from random_models import COLUMNS, projective_trees, random_batch, randomize
from support import is_projective, is_tree, tree_batch

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import FIXED
from spacy_depalgos._parsers.graph import arcs
from spacy_depalgos._parsers.graph.model import ARC_TABLES
from spacy_depalgos._parsers.stepback.surroundings import SLOTS, VALUES
from spacy_depalgos._parsers.topdown import decoder as topdown
from spacy_depalgos._parsers.topdown import system as topdown_system
from spacy_depalgos._parsers.topdown.beam import Beam
from spacy_depalgos._parsers.topdown.model import build_topdown_model

WIDTHS = {"stack": 4, **dict.fromkeys([*ARC_TABLES, "child", "sibling_prediction", "root"], 1)}
UNLIMITED = {
    "width": 10_000,
    "prediction_size": 100,
    "first": None,
    "merging": True,
    "estimating": False,
    "prune_threshold": 0,
}
CHILD = topdown_system.SLOTS.index("child")


def random_model(random):
    model = build_topdown_model(table_bits=12, root_templates=["w.word", "w[1].tag w.tag"])
    return randomize(model, WIDTHS, random)


def parse(model, batch, k=1, **options):
    return topdown.parse(Beam(model.open(), batch, **{**UNLIMITED, **options}), k)


def sum_of_weights(model, batch, tree):
    """Adds up the features of the oracle's derivation, without the search."""
    tables = model.open()
    [(arc_scores, _)] = arcs.score_arcs(tables, batch, 0, False)
    [steps] = topdown_system.follow_oracle(batch, np.array(tree, dtype=np.int32))

    def row(table, context):
        return tables.score_contexts(table, batch, np.array([[0, *context]], dtype=np.int32))[0]

    total = 0.0
    for action, (_, head, _), context in steps:
        total += row("stack", context)[topdown_system.ACTIONS.index(action)]
        if action.startswith("predict"):
            child = context[CHILD]
            total += arc_scores[head, child] + row("child", context)[0]
            if head:
                total += row("sibling_prediction", context)[0]
            else:
                total += row("root", [child] * (len(SLOTS) + len(VALUES)))[0]
    return total


def test_the_oracle_rebuilds_every_tree_in_exactly_3n_steps():
    trees = [tree for length in range(1, 8) for tree in projective_trees(length)]
    for tree, steps in zip(trees, topdown_system.follow_oracle(*tree_batch(trees)), strict=True):
        assert len(steps) == 3 * len(tree) and steps[0][1] == (1, 0, len(tree) + 1)
        built = {}
        for action, (front, head, limit), context in steps:
            child = context[CHILD]
            assert {
                "predict-left": front <= child < head,
                "predict-right": head < front <= child < limit,
                "scan": front == head,
                "complete": head < front,
            }[action]
            if action.startswith("predict"):
                built[child] = head
        assert built == dict(enumerate(tree, 1))


@pytest.mark.parametrize("tree", [[3, 0, 2, 2], [3, 4, 0, 3], [2, 0, 1], [0, 4, 1, 1]])
def test_crossing_arcs_are_refused(tree):
    with pytest.raises(ValueError, match="projective"):
        topdown_system.follow_oracle(*tree_batch([tree]))


@pytest.mark.parametrize("length", range(1, 7))
def test_unlimited_search_ranks_all_trees_by_the_sum_of_their_weights(length):
    random = np.random.default_rng(length)
    model, batch = random_model(random), random_batch(random, [length], n_types=4)
    expected = {tree: sum_of_weights(model, batch, tree) for tree in projective_trees(length)}
    for options in ({}, {"merging": False}, {"estimating": True}):
        found = parse(model, batch, len(expected) + 1, **options)
        assert found.scores[0, -1] == -np.inf
        assert found.scores[0, :-1] == pytest.approx(sorted(expected.values())[::-1], abs=1e-4)
        listed = [expected[tuple(heads)] for heads in found.heads[:-1].tolist()]
        assert found.scores[0, :-1] == pytest.approx(listed, abs=1e-4)


def test_merging_packs_more_trees_than_the_beam_is_wide():
    random = np.random.default_rng(0)
    model, batch = random_model(random), random_batch(random, [20])
    for merging in (False, True):
        scores = parse(model, batch, 30, width=8, merging=merging).scores
        assert (np.isfinite(scores).sum() > 8) == merging


@pytest.mark.parametrize("estimating", [False, True])
def test_a_narrow_pruned_search_gives_trees_and_the_first_does_not_depend_on_k(estimating):
    random = np.random.default_rng(0)
    model, batch = random_model(random), random_batch(random, range(1, 40), n_types=6)
    tags = np.unique(batch.words[:, FIXED.index("pos")]).tolist()
    first = topdown_system.First(list(zip(tags, tags[1:])))
    options = {"width": 3, "prediction_size": 2, "first": first, "prune_threshold": 0.9}
    one, five = (parse(model, batch, k, estimating=estimating, **options) for k in (1, 5))
    assert (one.heads[0] == five.heads[0]).all()
    for heads in np.split(one.heads[0], batch.offsets[1:-1]):
        assert is_tree(heads) and is_projective(heads)


def test_first_and_the_prediction_size_limit_the_root():
    random = np.random.default_rng(0)
    model, batch = random_model(random), random_batch(random, [4])
    tags = batch.words[:, FIXED.index("pos")].tolist()
    pairs = topdown_system.first_pairs(batch, np.array([2, 0, 4, 2], dtype=np.int32))
    assert set(pairs) == {(tags[head], tags[head & 2]) for head in range(4)}

    def roots(**options):
        found = parse(model, batch, 100, **options)
        return set(found.heads[np.isfinite(found.scores[0])].argmin(axis=1).tolist())

    assert roots() == {0, 1, 2, 3}
    assert roots(first=topdown_system.First(pairs)) == {0, 1}
    assert roots(first=topdown_system.First([(tag, 7) for tag in tags])) == {0, 1, 2, 3}
    assert len(roots(prediction_size=3)) == 3


def test_the_estimate_steers_a_greedy_search_past_a_tempting_root():
    model = build_topdown_model(table_bits=12)
    model.allocate(WIDTHS, COLUMNS)
    bias = np.zeros((4, 4))
    bias[0, 2], bias[1, 3], bias[3, 2] = 1, 5, 5
    batch = Batch(random_batch(np.random.default_rng(0), [3]).words, [0, 3], [bias])
    assert parse(model, batch, width=1).heads[0].tolist() == [2, 0, 2]
    assert parse(model, batch, width=1, estimating=True).heads[0].tolist() == [0, 3, 1]


@pytest.mark.parametrize("estimating", [False, True])
@pytest.mark.parametrize("early_update", [False, True])
def test_training_learns_trees_by_heart(early_update, estimating):
    random = np.random.default_rng(0)
    batch = random_batch(random, [7] * 10)
    heads = random.permutation(projective_trees(7))[:10].ravel().astype(np.int32)
    model = build_topdown_model(table_bits=16)
    model.allocate(WIDTHS, COLUMNS)
    options = {**UNLIMITED, "width": 4, "estimating": estimating}
    with model.learning(dropout=0) as tables:
        updates = [
            topdown.train(Beam(tables, batch, **options), heads, early_update) for _ in range(60)
        ]
    assert updates[0] == 10 and updates[-1] == 0
    assert (parse(model, batch, **options).heads[0] == heads).all()
