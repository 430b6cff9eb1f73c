"""The bundled lemmatizer on everyday words."""

import pytest

import spacy_depalgos


@pytest.fixture(scope="module", params=["en", "en_neural"])
def nlp(request):
    return spacy_depalgos.load(request.param)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("The calves swam and wept.", "the calf swim and weep ."),
        ("She choked on the mangoes.", "she choke on the mango ."),
        ("It's been hotter.", "it have be hot ."),
        ("Ken met Sara and Frances in Leeds.", "Ken meet Sara and Frances in Leeds ."),
        ("The Ottomans raked the leaves.", "the Ottoman rake the leaf ."),
    ],
)
def test_lemmas(nlp, text, expected):
    assert " ".join(token.lemma_ for token in nlp(text)) == expected
