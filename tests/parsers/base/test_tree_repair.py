"""The compiled repair, against brute force."""

from itertools import combinations, product

import numpy as np
import pytest
from support import all_trees, blank_batch, is_tree, random_tree, tree_batch

from spacy_depalgos._parsers.search.crossing import find_crossing
from spacy_depalgos._parsers.tree_rules.tree_repair import Grammar, Repair

N_LABELS, MARK, TAG = 5, 1, 77  # label 0 is the root's


def make_grammar(**tables):
    shapes = {
        "siblings": (N_LABELS, N_LABELS),
        "children": (N_LABELS, N_LABELS),
        "sides": (N_LABELS, 2),
        "tags": (2, N_LABELS),
        "projective": N_LABELS,
    }
    arrays = [tables.get(name, np.zeros(shape, dtype=bool)) for name, shape in shapes.items()]
    return Grammar(range(N_LABELS), *arrays, {(TAG, None): 1})


def start(grammar, heads, classes, tags=None, biases=None, pinned=None):
    blank = np.zeros(len(heads), dtype=np.uint64)
    arrays = np.array(heads, dtype=np.int32), np.array(classes, dtype=np.int32)
    tags = blank if tags is None else tags
    return Repair(grammar, blank_batch([len(heads)], biases), *arrays, tags, blank, pinned)


def obeys(tables, heads, labels, tags):
    words = [word for word, head in enumerate(heads) if head]
    return not any(
        tables["children"][labels[heads[word] - 1], labels[word]]
        or tables["sides"][labels[word], int(word + 1 > heads[word])]
        or tables["tags"][int(tags[word] == TAG), labels[word]]
        for word in words
    ) and not any(
        heads[a] == heads[b] and tables["siblings"][labels[a], labels[b]]
        for a, b in combinations(words, 2)
    )


def ancestors(heads, word):
    return [word, *ancestors(heads, heads[word - 1])] if word else [0]


def crosses(heads, word):
    head = heads[word - 1]
    between = range(min(word, head) + 1, max(word, head))
    return any(head not in ancestors(heads, other) for other in between) or any(
        min(arc) < word < max(arc) and set(arc) & set(between)
        for arc in enumerate(heads, 1)
        if arc[1] not in ancestors(heads, word)
    )


def test_the_labels_are_the_best_of_all_that_obey():
    random, changed = np.random.default_rng(0), 0
    for _ in range(60):
        tables = {
            "siblings": random.random((N_LABELS, N_LABELS)) < 0.3,
            "children": random.random((N_LABELS, N_LABELS)) < 0.3,
            "sides": random.random((N_LABELS, 2)) < 0.15,
            "tags": random.random((2, N_LABELS)) < [[0], [0.3]],
        }
        tables["siblings"] |= tables["siblings"].T
        for name in ("siblings", "children", "sides"):
            tables[name][0] = False
        tables["tags"][:, 0] = False
        heads, tags = random_tree(random, 5), random.choice([0, TAG], 5).astype(np.uint64)
        scores = random.normal(size=(5, N_LABELS)).astype(np.float32)
        options = product(*(range(1, N_LABELS) if head else [0] for head in heads))
        good = [labels for labels in options if obeys(tables, heads, labels, tags)]
        given = np.where(heads, scores[:, 1:].argmax(axis=1) + 1, 0)
        repair = start(make_grammar(**tables), heads, given, tags)
        words, _ = repair.check()
        assert bool(words) != obeys(tables, heads, given, tags)
        repair.relabel(scores[words], (), 0)
        assert ((repair.classes == 0) == (heads == 0)).all()
        if good:
            assert tuple(repair.classes) == max(good, key=lambda c: scores[range(5), c].sum())
            changed += (repair.classes != given).sum() > 1
    assert changed > 10


@pytest.mark.parametrize(("cost", "label"), [(0.5, 2), (1.5, 3)])
def test_a_tag_gives_way_to_a_label_that_wins_by_enough(cost, label):
    tags = np.zeros((2, N_LABELS), dtype=bool)
    tags[1, 2] = True
    repair = start(make_grammar(tags=tags), [2, 0], [2, 0], np.array([TAG, 0], dtype=np.uint64))
    assert repair.check() == ([0, 1], [0])
    repair.relabel(np.array([[0, 0, 2, 1, 0]] * 2, dtype=np.float32), {0}, cost)
    assert repair.classes.tolist() == [label, 0]


def test_a_head_with_hundreds_of_rivals_is_repaired():
    siblings = np.zeros((N_LABELS, N_LABELS), dtype=bool)
    siblings[1:4, 1:4] = True
    scores = np.random.default_rng(0).random((300, N_LABELS), dtype=np.float32) + [0, 2, 2, 2, 0]
    given = [0, *scores[1:].argmax(axis=1)]
    repair = start(make_grammar(siblings=siblings), [0] + [1] * 299, given)
    repair.check()
    repair.relabel(scores.astype(np.float32), (), 0)
    assert (repair.classes == 4).sum() == 298


def test_crossing_words_equal_brute_force():
    trees = all_trees(5)
    found = find_crossing(*tree_batch(trees), np.ones(5 * len(trees), dtype=bool))
    expected = [bool(tree[w - 1] and crosses(tree, w)) for tree in trees for w in range(1, 6)]
    assert found.tolist() == expected and any(expected)


def marks_grammar():
    children = np.zeros((N_LABELS, N_LABELS), dtype=bool)
    children[MARK] = True
    return make_grammar(children=children, projective=np.arange(N_LABELS) == MARK)


def test_marks_end_as_leaves_that_cross_nothing_and_other_words_stay():
    random, grammar, moves = np.random.default_rng(0), marks_grammar(), 0
    for _ in range(200):
        heads = random_tree(random, 9)
        classes = np.where(heads, random.choice([MARK, 2, 2], 9), 0)
        repair = start(grammar, heads, classes)
        assert repair.check() == ([], [])
        found, marks = repair.heads.tolist(), np.flatnonzero(classes == MARK) + 1
        assert is_tree(found) and not any(crosses(found, mark) or mark in found for mark in marks)
        stays = (classes != MARK) & ~np.isin(heads, marks)
        assert (repair.heads == heads)[stays].all()
        moves += (repair.heads != heads).any()
    assert moves > 100


def test_a_mark_moves_to_its_best_scored_head_unless_that_is_ruled_out():
    heads, classes, scores = [0, 1, 1, 2, 1], [0, 2, 2, MARK, 2], np.zeros((6, 6))
    scores[[3, 5], 4] = 1, 2
    for cost, pinned, head in [(0, None, 5), (1e10, None, 3), (0, np.ones(5, dtype=bool), 2)]:
        biases = scores.copy()
        biases[5, 4] -= cost
        repair = start(marks_grammar(), heads, classes, biases=[biases], pinned=pinned)
        repair.check()
        assert repair.heads[3] == head


@pytest.mark.parametrize(("is_firm", "head"), [(True, 3), (False, 2)])
def test_a_firm_label_gives_up_a_child_that_it_refuses(is_firm, head):
    children = np.zeros((N_LABELS, N_LABELS), dtype=bool)
    children[2, 3] = True
    repair = start(make_grammar(children=children), [2, 3, 0], [3, 2, 0])
    words, _ = repair.check(np.array([False, is_firm, False]))
    assert (repair.heads[0], bool(words)) == (head, not is_firm)


def test_classes_outside_the_tables_are_refused():
    with pytest.raises(ValueError, match="class"):
        start(make_grammar(), [2, 0], [N_LABELS, 0])
