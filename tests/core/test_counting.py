from collections import Counter

from spacy_depalgos._core import counting


def test_common_words_outlast_a_flood_of_rare_ones(monkeypatch):
    monkeypatch.setattr(counting, "_MAX_TYPES", 10)
    counter = Counter()
    for number in range(100):
        counting.add_bounded(counter, ["the", f"rare{number}"])
        assert len(counter) <= 10
    assert counter["the"] == 100
