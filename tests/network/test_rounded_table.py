import pickle

import numpy as np
import pytest
from support import TEXTS, arcs, reconfigured, trained

from spacy_depalgos._network.layers.affix_embed import build_affix_embed
from spacy_depalgos._network.layers.rounded_table import (
    RoundedTable,
    rounded_table,
    set_rounded_table,
)


def test_a_loaded_network_predicts_without_its_table_in_floats():
    nlp = reconfigured("neural")
    layer = nlp.get_pipe("parser").model.get_ref("tok2vec")
    assert list(map(arcs, nlp.pipe(TEXTS))) == list(map(arcs, trained("neural").pipe(TEXTS)))
    held = layer.rounded
    for copy in (pickle.loads(pickle.dumps(layer)), layer):
        assert np.array_equal(copy.get_param("E"), held.as_floats()) and copy.rounded is None
    assert all(map(np.array_equal, rounded_table(layer), held))


@pytest.mark.parametrize("steps", [[[1], [np.inf]], [[1]], [1, 1]])
def test_damaged_steps_are_refused(steps):
    table = RoundedTable(np.ones((2, 3), np.int8), np.float16(steps))
    with pytest.raises(ValueError, match=r"malformed|not all finite"):
        set_rounded_table(build_affix_embed(3), table)
