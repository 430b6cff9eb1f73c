import numpy as np
import pytest

from spacy_depalgos._parsers.base import labeller

ROOTS, MOST = 2, 1.5


@pytest.mark.parametrize("masked", [False, True])
def test_a_network_s_label_is_the_best_that_the_word_may_have(masked):
    random = np.random.default_rng(0)
    scores = random.normal(size=(200, 6)).astype(np.float32)
    heads = random.integers(3, size=200, dtype=np.int32)
    allowed = (random.random(scores.shape) < 0.6).astype(np.uint8)
    allowed[:, [1, 4]] = 1
    labels, margins, _ = labeller.choose(scores, heads, ROOTS, allowed if masked else None, MOST)
    for row, head, mask, label, margin in zip(scores.tolist(), heads, allowed, labels, margins):
        options = [c for c in (range(ROOTS, 6) if head else range(ROOTS)) if mask[c] or not masked]
        best, *rest = sorted(options, key=row.__getitem__, reverse=True)
        assert label == best
        assert margin == (min(row[best] - row[rest[0]], MOST) if rest else MOST)
