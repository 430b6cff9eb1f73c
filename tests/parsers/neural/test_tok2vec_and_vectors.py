"""What programs for spaCy's pipelines read of a network: its states and its word vectors."""

import pickle

import numpy as np
import pytest
import spacy
from spacy.training import Example
from spacy.vectors import Vectors
from support import arcs
from tiny_entities import PEOPLE, PLACES, TEXT, pipeline

VECTORS = {"nlp": {"vectors": {"@vectors": "spacy_depalgos.NetworkVectors.v1"}}}


@pytest.fixture
def nlp(tmp_path):
    pipeline().to_disk(tmp_path / "tiny")
    nlp = spacy.load(tmp_path / "tiny", config=VECTORS)
    nlp.add_pipe("depalgos_neural_tok2vec", "tok2vec", first=True)
    return nlp


def add_textcat(nlp, width, name="textcat"):
    listener = {"@architectures": "spacy.Tok2VecListener.v1", "width": width, "upstream": "*"}
    model = {
        "@architectures": "spacy.TextCatCNN.v2",
        "exclusive_classes": True,
        "tok2vec": listener,
    }
    return nlp.add_pipe("textcat", name, config={"model": model})


def test_without_listeners_it_leaves_the_doc_alone(nlp):
    assert nlp(TEXT).tensor.size == next(nlp.pipe([TEXT])).tensor.size == 0


@pytest.mark.parametrize("width", [24, 96])
def test_a_listener_of_any_width_learns_and_the_trees_stay(nlp, width, tmp_path):
    spacy.util.fix_random_seed(0)
    texts = [f"{person} visited {place}" for person in PEOPLE for place in PLACES]
    cats = [{"cats": {"NORTH": "Oslo" in text, "OTHER": "Oslo" not in text}} for text in texts]
    examples = [Example.from_dict(nlp.make_doc(text), gold) for text, gold in zip(texts, cats)]
    before, textcat = arcs(nlp(TEXT)), add_textcat(nlp, width)
    with nlp.select_pipes(enable=["tok2vec", "textcat"]):
        optimizer = nlp.initialize(lambda: examples)
        optimizer.learn_rate = 0.05
        for _ in range(60):
            nlp.update(examples, sgd=optimizer)
    assert nlp.get_pipe("tok2vec").listening_components == [textcat.name]
    nlp.to_disk(tmp_path / "with_textcat")
    for one in (nlp, spacy.load(tmp_path / "with_textcat")):
        empty, *docs = one.pipe(["", *texts])
        assert [doc.cats["NORTH"] > 0.5 for doc in docs] == ["Oslo" in text for text in texts]
        assert empty.tensor.shape == (0, width) and arcs(one(TEXT)) == before


def test_listeners_of_two_widths_are_named(nlp):
    add_textcat(nlp, 8), add_textcat(nlp, 16, "other")
    with pytest.raises(ValueError, match=r"need one width, not \[8, 16\]"):
        nlp(TEXT)


def test_a_known_word_has_a_vector_whatever_its_capitals(nlp):
    doc = nlp("Oslo OSLO Paris zzz")
    assert [token.has_vector for token in doc] == [True, True, True, False]
    assert doc[0].similarity(doc[1]) == pytest.approx(1) != doc[0].similarity(doc[2]) != 0
    assert doc.vector == pytest.approx(np.mean([token.vector for token in doc], axis=0))
    assert doc.vector.shape == (nlp.vocab.vectors_length,) and not doc[3].vector.any()
    assert not pipeline()(TEXT).has_vector


def test_vectors_come_back_with_the_pipeline_and_not_with_a_doc(nlp, tmp_path):
    nlp.to_disk(tmp_path / "saved")
    for other in (spacy.load(tmp_path / "saved"), pickle.loads(pickle.dumps(nlp))):
        assert np.array_equal(other.vocab["oslo"].vector, nlp.vocab["oslo"].vector)
    assert (tmp_path / "saved/vocab/vectors").stat().st_size < 200
    assert not pickle.loads(pickle.dumps(nlp(TEXT))).has_vector


@pytest.mark.parametrize("by_table", [False, True])
def test_a_user_s_vectors_take_their_place_and_are_saved(nlp, by_table, tmp_path):
    vector = np.arange(3, dtype=np.float32)
    if by_table:
        nlp.vocab.vectors = Vectors(data=vector[None], keys=["Oslo"])
    else:
        nlp.vocab.set_vector("Oslo", vector)
    nlp.to_disk(tmp_path / "saved")
    for one in (nlp, spacy.load(tmp_path / "saved")):
        assert [token.vector.tolist() for token in one("Oslo Paris")] == [[0, 1, 2], [0, 0, 0]]


def test_unheard_it_adds_no_copy_of_the_network_to_the_pipeline_s_bytes(nlp):
    assert len(nlp.get_pipe("tok2vec").to_bytes()) < len(nlp.get_pipe("parser").to_bytes()) / 10
    again = type(nlp).from_config(nlp.config).from_bytes(nlp.to_bytes())
    [states] = again.get_pipe("tok2vec").predict([again.make_doc("The dog")])
    assert (states == nlp.get_pipe("tok2vec").predict([nlp.make_doc("The dog")])[0]).all()
