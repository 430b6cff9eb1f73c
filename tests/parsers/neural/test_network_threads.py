"""Other threads run the network on the next batch, while the caller writes the Docs of this one."""

import numpy as np
import pytest
import spacy
from spacy.util import ignore_error
from tiny_entities import TEXT, pipeline

from spacy_depalgos._parsers.neural.parser import NeuralParser

COLUMNS = ["TAG", "HEAD", "DEP", "ENT_IOB", "ENT_TYPE"]
TEXTS = [" ".join([TEXT + " ."] * n + ["Ada  left ."] * (n % 7)) for n in range(20, 32)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    pipeline().to_disk(path := tmp_path_factory.mktemp("threads"))
    return path


@pytest.fixture
def nlp(folder):
    return spacy.load(folder, config={"components.parser.n_threads": 3})


def rows(docs):
    return [doc.to_array(COLUMNS).tolist() for doc in docs]


@pytest.mark.parametrize("disable", [[], ["tagger"], ["parser"], ["tagger", "parser"]])
def test_the_output_is_the_same_and_each_batch_is_run_once(nlp, monkeypatch, disable):
    expected = rows(pipeline().pipe(TEXTS, disable=disable))
    runs, run = [], NeuralParser._run_network
    monkeypatch.setattr(NeuralParser, "_run_network", lambda *a: runs.append(1) or run(*a))
    assert rows(nlp.pipe(TEXTS, batch_size=3, disable=disable)) == expected
    assert len(runs) == 4


def test_labels_that_the_threads_score_ahead_are_those_of_any_tree(nlp):
    scores = []
    for parser in (pipeline().get_pipe("parser"), nlp.get_pipe("parser")):
        layout = parser._lay_out([nlp.make_doc(text) for text in TEXTS[:3]])
        best = np.concatenate([arcs[:, 1:].argmax(axis=0) for arcs in parser._arc_biases(layout)])
        is_kept = np.random.default_rng(0).random(len(best)) < 0.7
        scores.append(parser._label_scores(layout, np.where(is_kept, best, 1)))
    assert len(best) > 300 and np.array_equal(*scores)


def test_three_components_read_only_one_batch_ahead(nlp):
    stream = iter(TEXTS)
    next(nlp.pipe(stream, batch_size=3))
    assert len(list(stream)) == len(TEXTS) - 6


def test_docs_come_out_before_an_error_of_the_stream(nlp):
    def stream():
        yield from TEXTS[:3]
        raise OSError("the disk is gone")

    docs = nlp.pipe(stream(), batch_size=3)
    assert rows(next(docs) for _ in range(3)) == rows(pipeline().pipe(TEXTS[:3]))
    with pytest.raises(OSError, match="disk"):
        next(docs)


def test_a_batch_that_cannot_start_is_reported_in_its_turn(nlp, monkeypatch):
    run = NeuralParser._run_network

    def fail_on_one(parser, layout):
        if layout.texts[0].text == TEXTS[3]:
            raise ValueError("a bad batch")
        return run(parser, layout)

    monkeypatch.setattr(NeuralParser, "_run_network", fail_on_one)
    docs = nlp.pipe(TEXTS, batch_size=3)
    assert [next(docs).text for _ in range(3)] == TEXTS[:3]
    with pytest.raises(ValueError, match="a bad batch"):
        next(docs)
    nlp.set_error_handler(ignore_error)
    assert [doc.text for doc in nlp.pipe(TEXTS, batch_size=3)] == TEXTS[:3] + TEXTS[6:]


def test_a_doc_that_changes_after_its_batch_has_started_is_run_again(nlp):
    docs = [nlp.make_doc(text) for text in TEXTS[:6]]
    annotated = nlp.pipe(docs, batch_size=3)
    next(annotated)
    copy = nlp.make_doc(TEXTS[4])
    for doc in (docs[4], copy):
        with doc.retokenize() as retokenizer:
            retokenizer.merge(doc[:2])
    assert rows(annotated)[3] == rows([nlp(copy)])[0]
