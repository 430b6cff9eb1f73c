"""What reading one batch ahead must not change. The contract suite compares the trees."""

import threading

import numpy as np
import pytest
from spacy.util import ignore_error
from support import TEXTS, arcs, blank_batch, reconfigured

from spacy_depalgos._core.threads import start_parts

TEXT = " ".join(TEXTS * 10)


@pytest.fixture
def nlp():
    return reconfigured("swap_beam", n_threads=2)


def tagged(nlp, text=TEXT):
    return nlp(text, disable=["parser"])


@pytest.mark.parametrize("seed", range(20))
def test_parts_cover_the_batch_in_order(seed):
    random = np.random.default_rng(seed)
    batch = blank_batch(random.integers(1, 60, random.integers(1, 40)).tolist())
    batch.words[:, 0] = np.arange(batch.n_words)
    parts = start_parts(lambda *given: given, batch, int(random.integers(2, 6)), 20)()
    assert np.concatenate([part.lengths for part, _ in parts]).tolist() == batch.lengths.tolist()
    for part, words in parts:
        assert part.words[:, 0].tolist() == list(range(words.start, words.stop))


def test_another_thread_starts_before_the_results_are_asked_for():
    started = threading.Event()
    finish = start_parts(lambda *_: started.set(), blank_batch([10] * 10), 2, 10)
    assert started.wait(60)
    assert len(finish()) > 1


def test_the_first_failing_part_raises():
    def fail(part, words):
        raise ValueError(f"from word {words.start}")

    with pytest.raises(ValueError, match="from word 0"):
        start_parts(fail, blank_batch([10] * 10), 3, 10)()


def test_a_threaded_tagger_gives_the_same_tags(nlp):
    threaded = nlp.create_pipe("depalgos_tagger", config={"n_threads": 3})
    threaded.from_bytes(nlp.get_pipe("tagger").to_bytes())
    expected = tagged(nlp).to_array(["TAG", "POS", "MORPH"])
    docs = (nlp(TEXT, disable=["tagger", "parser"]) for _ in range(25))
    tags = [doc.to_array(["TAG", "POS", "MORPH"]) for doc in threaded.pipe(docs, batch_size=10)]
    assert np.array_equal(tags, [expected] * 25)


def test_docs_come_out_before_an_error_of_the_stream(nlp):
    def stream():
        yield tagged(nlp)
        raise OSError("the disk is gone")

    docs = nlp.get_pipe("parser").pipe(stream(), batch_size=1)
    assert arcs(next(docs)) == arcs(nlp(TEXT))
    with pytest.raises(OSError, match="disk"):
        next(docs)


def test_a_bad_batch_is_reported_in_its_turn(nlp):
    parser, given = nlp.get_pipe("parser"), [tagged(nlp), nlp.make_doc(TEXT), tagged(nlp)]
    docs = parser.pipe(given, batch_size=1)
    assert next(docs) is given[0]
    with pytest.raises(ValueError, match="lacks"):
        next(docs)
    parser.set_error_handler(ignore_error)
    assert list(parser.pipe(given, batch_size=1)) == [given[0], given[2]]


@pytest.mark.parametrize("text, read", [(TEXTS[0], 1), (TEXT, 2)], ids=["small", "large"])
def test_only_a_large_batch_makes_it_read_ahead(nlp, text, read):
    stream = iter([tagged(nlp, text) for _ in range(5)])
    next(nlp.get_pipe("parser").pipe(stream, batch_size=1))
    assert len(list(stream)) == 5 - read


def test_threads_do_not_pass_over_a_subclass_s_predict():
    nlp, seen = reconfigured("swap", n_threads=2), []
    parser = nlp.get_pipe("parser")

    class Watching(type(parser)):
        def predict(self, docs):
            seen.extend(docs)
            return super().predict(docs)

    parser.__class__ = Watching
    assert list(nlp.pipe(TEXTS)) == seen
