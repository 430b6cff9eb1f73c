import numpy as np
import pytest
from support import all_trees, blank_batch, is_projective, is_tree, random_tree, tree_batch

from spacy_depalgos._parsers.search import lifting, near_projective, spanning


@pytest.mark.parametrize("length", range(1, 8))
def test_the_k_best_spanning_trees_equal_brute_force(length):
    random, trees = np.random.default_rng(length), np.array(all_trees(length))
    for trial in range(12):
        scores = random.normal(size=(length + 1, length + 1))
        scores = scores.round() if trial % 3 == 0 else scores  # ties
        scores[0] += trial % 2 * 5  # a root that wants many children
        expected = np.sort(scores[trees, np.arange(1, length + 1)].sum(axis=1))[::-1][:30]
        found = spanning.decode(blank_batch([length], [scores]), 30)
        heads = found.heads[np.isfinite(found.scores[0])]
        assert found.scores[0, : len(heads)] == pytest.approx(expected)
        assert scores[heads, np.arange(1, length + 1)].sum(axis=1) == pytest.approx(expected)
        assert len({tuple(tree) for tree in heads.tolist() if is_tree(tree)}) == len(expected)


def test_a_planted_tree_is_found_in_a_long_sentence():
    random = np.random.default_rng(0)
    tree, scores = random_tree(random, 150), random.random((151, 151))
    scores[tree, np.arange(1, 151)] += 200
    assert (spanning.decode(blank_batch([150], [scores]), 1).heads[0] == tree).all()


@pytest.mark.parametrize("score", [np.nan, np.inf, -np.inf])
def test_scores_that_are_not_numbers_are_refused(score):
    largest = np.finfo(float).max
    blank_batch([1], [np.array([[largest, -largest], [0, 5e-324]])])
    with pytest.raises(ValueError, match="finite"):
        blank_batch([1], [np.array([[0, 0], [0, score]])])


def test_lifting_makes_trees_projective_and_leaves_projective_ones():
    trees = all_trees(5)
    batch, heads = tree_batch(trees)
    for tree, lifted in zip(trees, lifting.lift(batch, heads).reshape(-1, 5).tolist()):
        assert is_tree(lifted) and is_projective(lifted)
        assert (tuple(lifted) == tree) == is_projective(tree)


def test_a_single_lift_is_restored():
    batch, heads = tree_batch(all_trees(5))
    lifted = lifting.lift(batch, heads)
    labels = np.tile(np.arange(1, 6, dtype=np.int32), batch.n_sentences)
    restored = lifting.restore(batch, lifted, labels, np.where(lifted != heads, heads, -1))
    single = (lifted != heads).reshape(-1, 5).sum(axis=1) == 1
    assert single.any() and (restored == heads).reshape(-1, 5)[single].all()
    assert all(is_tree(tree) for tree in restored.reshape(-1, 5).tolist())


@pytest.mark.parametrize("seed", range(30))
def test_a_penalty_for_crossing_arcs_gives_the_exact_k_best(seed):
    random = np.random.default_rng(seed)
    length, k, penalty = 1 + seed % 6, random.choice([1, 4, 50]), random.uniform(0, 3)
    arcs = random.normal(size=(length + 1, length + 1))
    scored = [
        (arcs[tree, range(1, length + 1)].sum() - penalty * (not is_projective(tree)), tree)
        for tree in all_trees(length)
    ]
    scores, trees = zip(*sorted(scored, reverse=True)[:k])
    found = near_projective.decode(blank_batch([length], [arcs]), k, penalty)
    assert list(map(tuple, found.heads[: len(trees)].tolist())) == list(trees)
    assert found.scores[0].tolist() == pytest.approx([*scores, *[-np.inf] * (k - len(scores))])
