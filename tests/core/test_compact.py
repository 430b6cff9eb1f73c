import copy
import pickle

import numpy as np
import pytest

import spacy_depalgos
from spacy_depalgos._core.compact import compact

RANDOM = np.random.default_rng(0)
ARRAYS = {
    "floats": RANDOM.normal(size=(200, 64)).astype(np.float32),
    "strided": RANDOM.integers(0, 1 << 62, (100, 200)).astype(np.uint64).T[::2],
    "bytes": RANDOM.integers(-3, 3, 50_000).astype(np.int8),
    "broadcast": np.broadcast_to(np.float32(2), (300, 100)),
    "small": np.arange(5),
}


@pytest.mark.parametrize("array", ARRAYS.values(), ids=ARRAYS)
def test_arrays_come_back_exactly(array):
    given = compact({"key": (array, "text")})
    for restored, text in (pickle.loads(pickle.dumps(given))["key"], copy.deepcopy(given)["key"]):
        assert np.array_equal(restored, array) and restored.dtype == array.dtype and text == "text"
        assert restored.flags.writeable == array.flags.writeable


@pytest.mark.parametrize("name", ["en", "en_web"])
def test_a_ready_pipelines_pickle_is_about_as_small_as_its_files(name):
    nlp, files = spacy_depalgos.load(name), spacy_depalgos.path(name).rglob("*")
    expected = nlp(text := "Maria Lopez wasn't in New York.").to_json()
    pickled = pickle.dumps(nlp)
    assert len(pickled) < 1.5 * sum(file.stat().st_size for file in files)
    assert pickle.loads(pickled)(text).to_json() == expected


@pytest.mark.slow
def test_saving_a_pipeline_does_not_make_its_pickle_larger():
    nlp = spacy_depalgos.load("en_web")
    size = len(pickle.dumps(nlp))
    nlp.to_bytes()
    assert len(pickle.dumps(nlp)) < 1.05 * size
