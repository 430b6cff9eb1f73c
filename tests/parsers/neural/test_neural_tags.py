from itertools import permutations, product

import numpy as np
import pytest
from spacy.vocab import Vocab

from spacy_depalgos._linear.classes import Classes
from spacy_depalgos._network.heads.tags import TagHead
from spacy_depalgos._network.kernels.class_loss import class_loss
from spacy_depalgos._network.kernels.products import KERNELS
from spacy_depalgos._network.kernels.word_scorer import best_classes


@pytest.mark.parametrize("size", [1, 12])
def test_the_sparse_loss_is_the_dense_softmax_s(size):
    random = np.random.default_rng(0)
    columns = [random.choice(9, random.integers(1, 4), replace=False).tolist() for _ in range(30)]
    right, index = [[], [3], [0, 7, 29]], random.integers(3, size=40)
    scores, parts = random.normal(0, size, (40, 9)).astype(np.float32), np.zeros((9, 30))
    for number, own in enumerate(columns):
        parts[own, number] = 1
    weights = np.exp(scores @ parts)
    agreeing = weights * [np.isin(range(30), right[i] or range(30)) for i in index]
    everything, gold = (some / some.sum(axis=1, keepdims=True) for some in (weights, agreeing))
    loss, gradient = class_loss(Classes(columns, 9), right, index, scores)
    assert loss == pytest.approx(np.log(weights.sum(1) / agreeing.sum(1)).sum(), rel=1e-5)
    assert gradient == pytest.approx((everything - gold) @ parts.T, abs=1e-4)
    assert (best_classes(Classes(columns, 9), scores) == everything.argmax(axis=1)).all()


@pytest.mark.parametrize("words", [0, 1, 16, 37])
def test_every_kernel_finds_the_first_of_the_best_classes(words):
    random = np.random.default_rng(0)
    columns = [random.choice(9, random.integers(1, 6), replace=False).tolist() for _ in range(500)]
    scores = random.integers(-3, 2, (words, 9)).astype(np.float32)  # so that many classes tie
    best = np.argmax([scores[:, own].sum(axis=1) for own in columns], axis=0)
    for kernels in KERNELS:
        assert best_classes(Classes(columns, 9), scores, kernels).tolist() == best.tolist()


def test_classes_that_do_not_exist_are_refused():
    for right, index in (([[2]], [0]), ([[0]], [1])):
        with pytest.raises(ValueError, match="do not exist"):
            class_loss(Classes([[0], [1]], 2), right, index, np.zeros((1, 2), dtype=np.float32))


def test_thousands_of_joined_tags_need_few_columns_and_new_ones_come_last():
    tags = [(f"a{a}|b{b}|c{c}", "NOUN", "") for a, b, c in product(range(15), repeat=3)]
    assert TagHead(Vocab(), tags).classes.width == 3376
    old, grown = (
        TagHead(Vocab(), tags, True),
        TagHead(Vocab(), [*tags, ("a0|new", "NOUN", "")], True),
    )
    assert (old.classes.width, grown.classes.width) == (246, 247)
    scores = np.random.default_rng(0).normal(size=(20, 247)).astype(np.float32)
    scores[:, -1] = -99
    assert (
        best_classes(old.classes, scores[:, :-1].copy()) == best_classes(grown.classes, scores)
    ).all()


def test_tags_with_the_same_pieces_in_another_order_can_each_win():
    common = [(f"T{number}", "X", "") for number in range(200)]
    alike = [("+".join(order), "X", "") for order in permutations("ABC")]
    tags = TagHead(Vocab(), common + alike, True)
    scores = np.zeros((6, tags.classes.width), dtype=np.float32)
    for _ in range(30):
        right = list(map(tags.inventory.agreeing, alike))
        scores -= class_loss(tags.classes, right, np.arange(6), scores)[1]
    assert best_classes(tags.classes, scores).tolist() == list(range(200, 206))
