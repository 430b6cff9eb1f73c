import numpy as np
import pytest
from spacy.strings import StringStore
from support import blank_batch

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import Columns
from spacy_depalgos._linear.learner import HashedTable, LinearModel
from spacy_depalgos._linear.parts import assign_columns
from spacy_depalgos._linear.past_steps import pack_sums, restore_sums
from spacy_depalgos._linear.templates import Context, compile_templates

CONTEXT = Context(["a"], ["size"])


def make_model(width):
    model = LinearModel("m", [HashedTable("t", CONTEXT, ["a.word", "a[1].word size"], 14)], 1.0)
    model.allocate({"t": width}, Columns())
    return model


@pytest.mark.parametrize("width", [1, 4, 96])
def test_backprop_moves_the_weights_and_prediction_uses_their_average(width):
    strings = StringStore(["x", "y"])
    words = Columns().encode({"ORTH": np.array([strings["x"], strings["y"]], "uint64")}, strings)
    inputs = ("t", Batch(words, [0, 2]), np.array([[0, 1, 3], [0, 2, 3]], dtype=np.int32))
    model = make_model(width)
    gradient = np.zeros((2, width), dtype=np.float32)
    gradient[0, -1] = -1
    for step in (gradient, 0 * gradient, gradient, 0 * gradient):
        model.begin_update(inputs)[1](step)
    assert model.begin_update(inputs)[0] == pytest.approx(-4 * gradient)
    assert model.predict(inputs) == pytest.approx(-3 * gradient)
    copy = make_model(width).from_bytes(model.to_bytes())
    assert (copy.predict(inputs) == model.predict(inputs)).all()


@pytest.mark.parametrize("context", [[1, 1, 0], [0, 3, 0], [0, -9, 0], [0, 1]])
def test_a_context_outside_the_batch_is_refused(context):
    with pytest.raises(ValueError, match="context"):
        make_model(1).predict(("t", blank_batch([2]), np.array([context], dtype=np.int32)))


def test_templates_follow_the_attributes_of_the_data():
    templates = ["a.word", "a.tag", "a.pos", "a.lemma", "a.Case size"]

    def count(columns):
        return len(compile_templates(templates, CONTEXT, columns).features)

    assert count(Columns()) == 1
    assert count(Columns(["TAG"], ["TAG"])) == 2
    assert count(Columns(["TAG", "POS", "MORPH", "LEMMA"], ["POS", "TAG"], ["Case"])) == 5


@pytest.mark.parametrize("count", [1, 64, 65, 200, 1500])
def test_every_part_gets_columns_of_its_own(count):
    columns, width = assign_columns([[part] for part in range(count)], [1] * count, 64)
    assert width <= 64 and max(map(max, columns)) < width
    assert len({tuple(entry) for entry in columns}) == count


def test_rare_parts_share_columns_to_keep_the_row_narrow():
    parts = [[part] for part in range(100)]
    assert assign_columns(parts, [1] * 100, 128)[1] == 128
    columns, width = assign_columns(parts, [1000] * 40 + [1] * 60, 128)
    assert width == 64 and len({frozenset(entry) for entry in columns}) == 100
    assert all(len(entry) == 1 for entry in columns[:40])


def test_classes_begin_with_what_they_share():
    columns, _ = assign_columns(["ax", "bx", "xc", "d"], [1, 1, 1, 9], 64)
    assert columns[0][0] == columns[1][0] == columns[2][0]
    assert [len(set(entry)) for entry in columns] == [2, 2, 2, 1]


def test_opened_tables_follow_training_and_loading():
    model, zeros = make_model(1), make_model(1).to_bytes()
    inputs = ("t", blank_batch([2]), np.array([[0, 1, 3]], dtype=np.int32))
    assert model.open() is model.open()
    for _ in range(2):
        model.begin_update(inputs)[1](-np.ones((1, 1), dtype=np.float32))
    assert model.open().score_contexts(*inputs) > 0
    assert model.from_bytes(zeros).open().score_contexts(*inputs) == 0


def test_adagrad_s_sums_are_kept_within_a_factor_of_two():
    squares = np.array([0, 63, 64, 300, 5e4, 1e6], dtype=np.float32)
    restored = restore_sums(pack_sums(squares), np.ones(8, dtype=np.float32))
    assert restored[2:6] / squares[2:] == pytest.approx(1.25, abs=0.75)
    assert restored[[0, 1, 6, 7]].tolist() == [30] * 4
    guessed = restore_sums(None, np.array([0, 1, -4], dtype=np.float32))
    assert guessed[0] < guessed[1] < guessed[2]
