import itertools

import numpy as np
import pytest
from support import blank_batch

from spacy_depalgos._network.kernels.spans import best_spans, span_loss, span_probabilities

UNKNOWN, INSIDE, OUTSIDE, BEGINNING = range(4)


def analyses(length, n_types):
    """Every valid one, as a (mark, type) for each word and the column that each word scores."""
    options = [(OUTSIDE, -1), *itertools.product((BEGINNING, INSIDE), range(n_types))]
    for words in itertools.product(options, repeat=length):
        before, after = [(OUTSIDE, -1), *words], [*words[1:], (OUTSIDE, -1)]
        if all(mark != INSIDE or kind == last[1] for (mark, kind), last in zip(words, before)):
            places = {(BEGINNING, True): 0, (INSIDE, True): 1, (INSIDE, False): 2}
            columns = [
                0 if mark == OUTSIDE else 1 + 4 * kind + places.get((mark, then[0] == INSIDE), 3)
                for (mark, kind), then in zip(words, after)
            ]
            yield words, columns


@pytest.mark.parametrize("seed", range(20))
def test_the_search_finds_the_best_valid_spans_beside_taken_words(seed):
    random = np.random.default_rng(seed)
    lengths, n_types = random.integers(1, 6, 3).tolist(), random.integers(1, 3)
    scores = random.normal(0, 2, (sum(lengths), 1 + 4 * n_types)).astype(np.float32)
    taken, expected = random.random(sum(lengths)) < 0.2, []
    for rows in np.split(np.arange(len(scores)), np.cumsum(lengths)[:-1]):
        allowed = [
            item for item in analyses(len(rows), n_types) if not (taken[rows] * item[1]).any()
        ]
        expected += max(allowed, key=lambda item: scores[rows, item[1]].sum())[0]
    assert list(zip(*best_spans(blank_batch(lengths), scores, taken))) == expected


@pytest.mark.parametrize("seed", range(20))
def test_the_loss_and_its_gradient_match_enumeration_when_some_words_are_in_doubt(seed):
    random = np.random.default_rng(seed)
    length, n_types = random.integers(1, 6), random.integers(1, 3)
    scores = random.normal(0, 2, (length, 1 + 4 * n_types)).astype(np.float32)
    everything, known = list(analyses(length, n_types)), random.random(length) < 0.7
    gold = np.array(everything[random.integers(len(everything))][0], dtype=np.int32)
    allowed = (gold[:, 1:] == range(n_types)) | (random.random((length, n_types)) < seed % 2 * 0.4)

    def agrees(word, mark, kind):
        if not known[word] or mark == OUTSIDE:
            return not known[word] or gold[word, 0] == OUTSIDE
        return allowed[word, kind] and gold[word, 0] in (mark, OUTSIDE)

    agreeing = [a for a in everything if all(agrees(n, *word) for n, word in enumerate(a[0]))]
    totals, shares = [], np.zeros((2, *scores.shape))
    for share, some in zip(shares, (everything, agreeing)):
        for _, columns in some:
            share[range(length), columns] += np.exp(scores[range(length), columns].sum())
        totals.append(share[0].sum())
    loss, gradient = span_loss(blank_batch([length]), gold[:, 0] * known, allowed, scores)
    assert loss == pytest.approx(np.log(totals[0] / totals[1]), abs=1e-4)
    assert gradient == pytest.approx(shares[0] / totals[0] - shares[1] / totals[1], abs=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_a_span_s_probability_is_the_share_of_the_analyses_that_have_it(seed):
    random = np.random.default_rng(seed)
    length, n_types = random.integers(1, 6), random.integers(1, 3)
    scores = random.normal(0, 2, (length, 1 + 4 * n_types)).astype(np.float32)
    taken, words = random.random(length) < 0.15, range(length)
    allowed = [columns for _, columns in analyses(length, n_types) if not (taken * columns).any()]
    weights = np.exp([scores[words, columns].sum() for columns in allowed])
    best, expected = allowed[weights.argmax()], np.full(length, np.nan)
    for first in (word for word in words if best[word] % 4 in (1, 0) and best[word]):
        end = next(word for word in words[first:] if best[word] % 4 in (3, 0)) + 1
        agree = [columns[first:end] == best[first:end] for columns in allowed]
        expected[first] = weights[agree].sum() / weights.sum()
    found = span_probabilities(blank_batch([length]), scores, taken)
    assert found == pytest.approx(expected, abs=1e-5, nan_ok=True)


def test_marks_that_no_analysis_fits_teach_nothing():
    marks, allowed = np.array([OUTSIDE, INSIDE], dtype=np.int32), np.array([[False], [True]])
    loss, gradient = span_loss(blank_batch([2]), marks, allowed, np.ones((2, 5), np.float32))
    assert loss == 0 and not gradient.any()


def test_scores_of_the_wrong_width_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        best_spans(blank_batch([2]), np.ones((2, 4), dtype=np.float32), np.zeros(2, dtype=bool))
