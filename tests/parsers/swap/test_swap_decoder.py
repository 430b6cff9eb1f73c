import numpy as np
import pytest
from support import all_trees, blank_batch, is_projective, is_tree, random_tree, tree_batch

from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._parsers.swap import decoder as swap
from spacy_depalgos._parsers.swap import oracle as swap_oracle
from spacy_depalgos._parsers.swap.model import build_swap_model
from spacy_depalgos.treebank.conllu import read_sentences

SHORT_TREES = [tree for length in range(1, 7) for tree in all_trees(length)]


def zero_tables():
    model = build_swap_model(table_bits=8)
    model.allocate({"transition": 4}, Columns())
    return model.open()


@pytest.mark.parametrize("lazy", [False, True])
def test_the_oracle_rebuilds_every_short_tree_and_random_long_ones(lazy):
    random = np.random.default_rng(0)
    trees = [*SHORT_TREES, *(random_tree(random, length) for length in range(7, 80))]
    batch, heads = tree_batch(trees)
    built, counts = swap_oracle.derive(batch, heads, True, lazy)
    assert (built == heads).all()
    assert ((counts == 2 * batch.lengths) == [is_projective(tree) for tree in trees]).all()


def test_the_lazy_oracle_swaps_less():
    batch, heads = tree_batch(SHORT_TREES)
    eager, lazy = (swap_oracle.derive(batch, heads, True, lazy)[1] for lazy in (False, True))
    assert lazy.sum() < eager.sum()


def test_without_swapping_it_is_arc_standard():
    batch, heads = tree_batch([tree for tree in SHORT_TREES if is_projective(tree)])
    built, counts = swap_oracle.derive(batch, heads, False, True)
    assert (built == heads).all() and (counts == 2 * batch.lengths).all()
    with pytest.raises(ValueError, match="crossing"):
        swap_oracle.derive(*tree_batch([[3, 0, 2, 2]]), False, True)


@pytest.mark.slow
def test_the_oracle_rebuilds_real_treebanks(treebanks):
    files = sorted(treebanks.glob("*/*.conllu"))
    assert files
    for file in files:
        batch, heads = tree_batch([sentence.heads for sentence in read_sentences(file)])
        for lazy in (False, True):
            assert (swap_oracle.derive(batch, heads, True, lazy)[0] == heads).all(), file


@pytest.mark.parametrize("swapping", [False, True])
@pytest.mark.parametrize("length", [1, 2, 3, 4])
def test_a_beam_that_drops_nothing_ranks_all_trees_as_brute_force_does(swapping, length):
    scores = np.random.default_rng(length).normal(size=(length + 1, length + 1))
    trees = [tree for tree in all_trees(length) if swapping or is_projective(tree)]
    trees.sort(key=lambda tree: -scores[tree, range(1, length + 1)].sum())
    found, _ = swap.parse(zero_tables(), blank_batch([length], [scores]), 100, 5000, swapping)
    assert list(map(tuple, found.heads[np.isfinite(found.scores[0])].tolist())) == trees


@pytest.mark.parametrize("width", [1, 3])
def test_any_scores_give_a_tree(width):
    random = np.random.default_rng(0)
    for length in range(1, 40):
        batch = blank_batch([length], [random.normal(size=(length + 1, length + 1))])
        assert is_tree(swap.parse(zero_tables(), batch, 1, width, True)[0].heads[0].tolist())


@pytest.mark.parametrize("heads", [[2, 1], [0, 0], [0, 3], [0, -1], [0, 2]])
def test_what_is_no_tree_never_reaches_a_decoder(heads):
    with pytest.raises(ValueError, match="not a tree"):
        swap_oracle.derive(*tree_batch([heads]), True, True)


def test_an_early_update_stops_where_the_right_path_leaves_the_beam():
    random, touched = np.random.default_rng(0), []
    batch, heads = tree_batch([random_tree(random, 30)])
    batch.words[:] = random.integers(1, 1 << 32, batch.words.shape)
    for early in (True, False):
        model = build_swap_model(table_bits=18)
        model.allocate({"transition": 4}, Columns())
        with model.learning(dropout=0) as tables:
            assert swap.train(tables, batch, heads, 2, True, True, early) == 1
        touched.append(np.count_nonzero(model.tables["transition"]._weights))
    assert 0 < touched[0] < touched[1] / 4
