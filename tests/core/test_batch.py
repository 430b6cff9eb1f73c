import numpy as np
import pytest

from spacy_depalgos._docs.arrays import Batch
from spacy_depalgos._linear.columns import FIXED

WORDS = np.zeros((3, len(FIXED)), dtype=np.uint32)


@pytest.mark.parametrize("offsets", [[], [0], [1, 3], [0, 2], [0, 4], [0, 2, 2, 3], [0, 5, 3]])
def test_offsets_must_rise_from_0_to_the_number_of_words(offsets):
    with pytest.raises(ValueError, match="must rise"):
        Batch(WORDS, offsets)


@pytest.mark.parametrize("score", [np.nan, np.inf, -np.inf])
def test_arc_scores_must_be_finite(score):
    scores = np.zeros((4, 4))
    scores[-1, -1] = score
    with pytest.raises(ValueError, match="must be finite"):
        Batch(WORDS, [0, 3], [scores])
