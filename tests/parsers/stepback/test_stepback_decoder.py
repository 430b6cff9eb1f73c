import itertools

import numpy as np
import pytest
from random_models import COLUMNS, projective_trees, random_batch, randomize
from support import all_trees, is_projective, is_tree, tree_batch

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.tables import Tables
from spacy_depalgos._parsers.stepback import crf
from spacy_depalgos._parsers.stepback import decoder as stepback
from spacy_depalgos._parsers.stepback.model import ACTION_TEMPLATES, build_stepback_model

TREES = [tree for length in range(1, 8) for tree in projective_trees(length)]
CRF_WIDTHS = {"neighbour": 4, "neighbour_pairs": 4}


def test_the_enumeration_finds_all_projective_trees():
    assert set(projective_trees(5)) == {tree for tree in all_trees(5) if is_projective(tree)}


def test_stepping_back_rebuilds_every_tree_in_one_pass_of_at_most_3n_actions():
    derivations = stepback.follow_oracle(*tree_batch(TREES), True)
    for tree, (actions, passes, built) in zip(TREES, derivations, strict=True):
        assert tuple(built) == tree and passes == 1 and len(actions) <= 3 * len(tree)


def test_staying_rebuilds_every_tree_but_needs_more_passes():
    derivations = stepback.follow_oracle(*tree_batch(TREES), False)
    assert [tuple(built) for _, _, built in derivations] == TREES
    assert max(passes for _, passes, _ in derivations) > 2


def test_a_child_that_lacks_children_is_waited_for():
    [(actions, _, _)] = stepback.follow_oracle(*tree_batch([[2, 0, 2, 5, 3]]), True)
    assert actions == ["RIGHT", "WAIT-LEFT", "SHIFT", "RIGHT", "LEFT", "LEFT"]


def test_crossing_arcs_are_refused():
    with pytest.raises(ValueError, match="projective"):
        stepback.follow_oracle(*tree_batch([[3, 0, 2, 2]]), True)


@pytest.mark.parametrize("step_back", [False, True])
def test_random_weights_still_give_trees(step_back):
    random = np.random.default_rng(0)
    model = randomize(build_stepback_model(table_bits=10), {"action": 4}, random)
    batch = random_batch(random, range(1, 50))
    trees, _ = stepback.parse(model.open(), batch, 2, step_back)
    for heads in np.split(trees.heads[0], batch.offsets[1:-1]):
        assert is_tree(heads) and is_projective(heads)
    assert np.isneginf(trees.scores[:, 1]).all()


@pytest.mark.parametrize(
    "arcs, heads",
    [
        ([(3, 2), (3, 4), (1, 3)], [0, 3, 1, 3]),
        # The second best lies before the first, where a pass from mid-list would miss it.
        ([(4, 5), (2, 3), (2, 4), (1, 2), (4, 3)], [0, 1, 2, 2, 4]),
    ],
)
def test_a_pass_that_attaches_nothing_forces_the_best_attachment(arcs, heads):
    model = build_stepback_model(table_bits=8)
    model.allocate({"action": 4}, COLUMNS)
    bias = np.full((len(heads) + 1,) * 2, -9.0)
    for rank, arc in enumerate(arcs, 1):
        bias[arc] = -rank
    words = random_batch(np.random.default_rng(0), [len(heads)]).words
    trees, _ = stepback.parse(model.open(), Batch(words, [0, len(heads)], [bias]), 1, True)
    assert trees.heads[0].tolist() == heads


def path_scores(words, pairs):
    n_tags = words.shape[1]
    return {
        path: words[range(len(path)), path].sum() + pairs[(n_tags, *path), (*path, n_tags)].sum()
        for path in itertools.product(range(n_tags), repeat=len(words))
    }


@pytest.mark.parametrize(("length", "n_tags"), [(1, 3), (2, 2), (5, 3), (4, 5)])
def test_the_crf_matches_enumeration_and_finite_differences(length, n_tags):
    random = np.random.default_rng(length)
    words, pairs = random.normal(0, 2, (length, n_tags)), random.normal(0, 2, (n_tags + 1,) * 2)
    pairs[0, 1] = -np.inf
    log_partition, *gradients, best = crf.infer(words, pairs)
    paths = path_scores(words, pairs)
    assert log_partition == pytest.approx(np.logaddexp.reduce(list(paths.values())))
    assert tuple(best) == max(paths, key=paths.get)
    for scores, gradient in zip((words, pairs), gradients):
        for cell in np.ndindex(scores.shape):
            scores[cell] += 1e-6
            slope = (crf.infer(words, pairs)[0] - log_partition) / 1e-6
            scores[cell] -= 1e-6
            assert gradient[cell] == pytest.approx(slope, abs=1e-5)


def test_the_crf_survives_huge_scores():
    words = np.random.default_rng(0).normal(0, 1000, (300, 3))
    pairs = np.where(np.tri(4, k=-1), -np.inf, 0.0)
    pairs[3] = 0
    assert np.allclose(crf.infer(words, pairs)[1].sum(axis=1), 1)


def test_a_training_step_follows_the_slope_of_the_likelihood():
    random = np.random.default_rng(0)
    model = build_stepback_model(table_bits=9, neighbour_templates=["w.word", "w[1].tag"])
    randomize(model, CRF_WIDTHS, random)
    batch, tags = random_batch(random, [5]), np.array([2, 0, 1, 1, 0], dtype=np.int32)
    sources = {name: model.tables[name].source(training=True) for name in CRF_WIDTHS}

    def step(rate):
        tables = Tables(sources, training=True, rate=rate)
        return crf.train(tables, "neighbour", batch, np.ones((4, 4), dtype=bool), tags)

    before = {name: source.weights.copy() for name, source in sources.items()}
    step(1.0)
    changes = {name: source.weights - before[name] for name, source in sources.items()}
    for name, source in sources.items():
        source.weights[:] = before[name]
    for name, source in sources.items():
        assert np.count_nonzero(changes[name]) > 10
        for cell in np.flatnonzero(changes[name]):
            losses = []
            for nudge in (-0.01, 0.01, 0):
                source.weights[cell] = before[name][cell] + nudge
                losses.append(step(0.0))
            assert changes[name][cell] == pytest.approx((losses[0] - losses[1]) / 0.02, abs=1e-3)


def test_the_actions_see_the_neighbour_tags_of_both_their_words():
    atoms = {atom for template in ACTION_TEMPLATES for atom in template.split()}
    assert {"a.neighbour", "b.neighbour"} <= atoms
