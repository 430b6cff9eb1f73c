"""The teacher's path, on a small model that is downloaded. It needs the `transformer` extra."""

import importlib.util

import numpy as np
import pytest
import spacy
from small_parsers import SMALL_NEURAL
from spacy.util import fix_random_seed, minibatch
from support import TEXTS, arcs, assert_trees, demo_examples, one_sentence

from spacy_depalgos._network.shampoo import create_shampoo
from spacy_depalgos._training.word_vectors import give_word_vectors, write_word_vectors

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("transformers") is None, reason="needs the transformer extra"
)
ENCODER = {
    "@architectures": "spacy_depalgos.PretrainedEncoder.v1",
    "name": "sentence-transformers/all-MiniLM-L6-v2",
    "depth": 2,
    "frozen_depth": 1,
}


def encoder_of(nlp):
    return nlp.get_pipe("parser").model.get_ref("tok2vec").shims[0]


@pytest.fixture(scope="module")
def teacher():
    pytest.importorskip("torch", exc_type=ImportError)
    fix_random_seed(0)
    nlp = spacy.blank("en")
    model = {**SMALL_NEURAL, "lstm_depth": 1, "tok2vec": ENCODER}
    nlp.add_pipe("depalgos_neural", "parser", config={"model": model, "max_length": 400})
    examples, optimizer = demo_examples(nlp), create_shampoo(0.01)
    nlp.initialize(lambda: examples)
    before = encoder_of(nlp).to_bytes()
    for _ in range(8):
        for batch in minibatch(examples, 3):
            nlp.update(batch, sgd=optimizer)
    assert encoder_of(nlp).to_bytes() != before
    return nlp


def test_it_learns_tags_and_trees(teacher):
    scores = teacher.evaluate(demo_examples(teacher, "dev"))
    assert scores["dep_uas"] > 0.6 and scores["pos_acc"] > 0.7


def test_it_is_saved_whole(teacher, tmp_path):
    teacher.to_disk(tmp_path)
    nowhere = {"components.parser.model.tok2vec.name": str(tmp_path / "no-such-model")}
    loaded = spacy.load(tmp_path, config=nowhere)
    assert list(map(arcs, loaded.pipe(TEXTS))) == list(map(arcs, teacher.pipe(TEXTS)))


def test_a_sentence_longer_than_the_window(teacher):
    words = ["unforgettableness", "[SEP]", "\u200b"] * 130
    assert len(encoder_of(teacher)._cut(words)) > 1
    assert_trees(teacher(one_sentence(teacher, words)))


def test_sentences_that_share_a_row_do_not_see_each_other(teacher):
    first, second = ["The", " cat"], ["We", " left", " early"]
    alone, _ = encoder_of(teacher)([first], False)
    together, _ = encoder_of(teacher)([first, second], False)
    np.testing.assert_allclose(together[:2], alone, atol=0.01)


def test_a_student_starts_from_the_teacher_s_word_vectors(teacher, tmp_path):
    teacher.to_disk(tmp_path / "teacher")
    words = ["Tuesday", "Wednesday", "whisper", "of", "purple", "seventeen"]
    (tmp_path / "raw.txt").write_text(f"{' '.join(words)}.\n" * 3)
    write_word_vectors(str(tmp_path / "teacher"), tmp_path / "raw.txt", tmp_path / "vectors")
    student = spacy.blank("en")
    parser = student.add_pipe("depalgos_neural", config={"model": SMALL_NEURAL})
    student.initialize(lambda: demo_examples(student))
    give_word_vectors(student, tmp_path / "vectors")
    [vectors] = parser.model.get_ref("tok2vec").predict([one_sentence(student, words)])
    distances = np.linalg.norm(vectors[1:] - vectors[0], axis=1)
    assert distances[0] < 0.7 * distances[1:].min()
