import pickle

import numpy as np
import pytest
from support import blank_batch

from spacy_depalgos._linear.classes import Classes
from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._linear.learner import LinearModel
from spacy_depalgos._linear.row_cache import RowCache
from spacy_depalgos._parsers.base import labeller
from spacy_depalgos._parsers.base.label_table import label_table


@pytest.mark.parametrize("seed", range(40))
def test_the_best_allowed_class_and_its_margin_match_brute_force(seed):
    random = np.random.default_rng(seed)
    width, count = 32 * (seed % 8 + 1), int(random.integers(1, 40))
    columns = [random.choice(width, random.integers(1, 5)).tolist() for _ in range(count + 1)]
    model = LinearModel("m", [label_table(["side", "rank"], 10)], 1.0)
    model.allocate({"label": width}, Columns())
    # Few values, so that classes tie.
    weights = random.integers(-2, 3, 1024 + width).astype(np.int8)
    model.tables["label"].set_param("W", weights)
    batch, allowed = blank_batch([1]), (random.random((1, count + 1)) < 0.7).astype(np.uint8)
    allowed[0, random.integers(count)] = 1
    context = np.zeros((1, 1 + len(labeller.SLOTS) + len(labeller.VALUES)), dtype=np.int32)
    context[0, 1 + len(labeller.SLOTS) + labeller.VALUES.index("side")] = 1
    [row] = model.open().score_contexts("label", batch, context)
    scores = np.where(allowed[0], [row[parts].sum() for parts in columns], -np.inf)[:count]

    [best], [margin] = labeller.predict(
        model.open(), batch, np.zeros(1, np.int32), Classes(columns, width), count, allowed
    )
    assert best == scores.argmax()
    assert margin == scores[best] - np.delete(scores, best).max(initial=-np.inf)


def test_a_class_needs_a_column():
    with pytest.raises(ValueError, match="each class a column"):
        Classes([[0], []], 32)


def test_a_row_is_made_once_for_each_key():
    keys, made = np.array([7, 2**63, 7, 0, 2**63], dtype=np.uint64), []

    def make_row(index):
        made.append(index)
        return np.array([index, 9])

    cache = pickle.loads(pickle.dumps(RowCache(2)))
    for _ in range(2):
        assert cache.matrix(keys, make_row).tolist() == [[0, 9], [1, 9], [0, 9], [3, 9], [1, 9]]
    assert made == [0, 1, 3]


def test_rows_stay_right_when_the_cache_overflows():
    keys = np.tile(np.arange(160_000, dtype=np.uint64), 2)
    assert np.array_equal(RowCache(1).matrix(keys, lambda index: [keys[index]])[:, 0], keys)
